import type { ErrorCode } from '../core/errors.ts';

interface Exit {
  status: number;
  meaning: string;
  codes: ErrorCode[];
}

const UNEXPECTED = 1;

/** Scripts branch on these, so a status keeps its meaning. */
export const EXITS: Exit[] = [
  { status: 0, meaning: 'done, perhaps with warnings', codes: [] },
  { status: UNEXPECTED, meaning: 'a fault in isofront or its installation', codes: [] },
  { status: 2, meaning: 'a wrong command or flag', codes: ['invalid-argument'] },
  {
    status: 3,
    meaning: 'an input cannot be read or used',
    codes: [
      'read-failed',
      'empty-input',
      'unknown-format',
      'unsupported-format',
      'corrupt-file',
      'ambiguous-input',
      'input-too-large',
    ],
  },
  {
    status: 4,
    meaning: 'the field is too large',
    codes: ['grid-too-large', 'result-too-large', 'out-of-memory'],
  },
  {
    status: 5,
    meaning: 'WebGPU is missing or failed',
    codes: ['webgpu-unavailable', 'gpu-error', 'device-lost'],
  },
  { status: 6, meaning: 'the output cannot be written', codes: ['storage-failed', 'storage-full'] },
  { status: 7, meaning: 'no route keeps the clearance', codes: ['no-route'] },
];

export function exitStatusOf(code: ErrorCode): number {
  return EXITS.find(({ codes }) => codes.includes(code))?.status ?? UNEXPECTED;
}
