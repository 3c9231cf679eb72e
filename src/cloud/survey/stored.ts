import type { ScanStore } from '../../core/cloud.ts';
import type { ReadOptions } from '../../formats/points/point-reader.ts';
import { SURVEY_VERSION, type Survey } from './survey.ts';

/** Milliseconds between two saves of a survey that is under way. */
const SAVE_INTERVAL = 1800;

/** A survey holds for the options that decide which points there are; and if it passed chunks over, for that box. */
function keysOf({ columns, everyPoint = false, within }: ReadOptions): { whole: string; partial: string } {
  const key = [SURVEY_VERSION, columns ? Object.entries(columns).sort() : null, everyPoint];
  return { whole: JSON.stringify(key), partial: JSON.stringify([...key, within]) };
}

export function isComplete(survey: Survey): boolean {
  return survey.sample === undefined;
}

/** Keeps a scan's survey in its store. A survey can be made again, so a failure to load or save one is no error. */
export class SurveyKeeper {
  readonly #store: ScanStore | undefined;
  readonly #keys: { whole: string; partial: string };
  #due = performance.now() + SAVE_INTERVAL;
  #saving: Promise<void> = Promise.resolve();

  constructor(options: ReadOptions) {
    this.#store = options.store;
    this.#keys = keysOf(options);
  }

  async load(hasBox: boolean): Promise<Survey | undefined> {
    const read = async (key: string): Promise<Survey | undefined> => {
      const text = await this.#store?.loadSurvey(key).catch(() => undefined);
      return text === undefined ? undefined : (JSON.parse(text) as Survey);
    };
    const whole = await read(this.#keys.whole);
    return hasBox && !(whole && isComplete(whole)) ? ((await read(this.#keys.partial)) ?? whole) : whole;
  }

  get isDue(): boolean {
    return this.#store !== undefined && performance.now() >= this.#due;
  }

  /** Saves the survey as it is now, after any earlier save. */
  save(survey: Survey, progress: number): Promise<void> {
    if (!this.#store) return this.#saving;
    this.#due = Infinity;
    const key = survey.inputs.some(({ isPartial }) => isPartial) ? this.#keys.partial : this.#keys.whole;
    const [store, text, share] = [
      this.#store,
      JSON.stringify(survey),
      isComplete(survey) ? 1 : Math.min(progress, 0.999),
    ];
    return (this.#saving = this.#saving.then(async () => {
      await store.saveSurvey(key, text, share).catch(() => undefined);
      this.#due = performance.now() + SAVE_INTERVAL;
    }));
  }

  /** Resolves when no save is under way. */
  settled(): Promise<void> {
    return this.#saving;
  }
}
