import { IsofrontError } from '../../core/errors.ts';

/** The CPU has found that a result from the GPU cannot be right. */
export class WrongResult extends IsofrontError {
  /** What was found, as a clause. */
  readonly finding: string;

  constructor(finding: string) {
    super(
      'gpu-error',
      `The GPU's result failed its check on the CPU: ${finding}. Use the CPU engine, or update the graphics driver.`,
    );
    this.finding = finding;
  }

  /** For a job that gets over it. */
  get warning(): string {
    return `The GPU's result failed its check (${this.finding}), so the job was computed again on the CPU.`;
  }
}
