/** What the header of a volume says, as far as the form needs it. The job reads and checks all of it. */
export interface VolumeFacts {
  format: 'NRRD' | 'NPY';
  /** Nodes along x, y and, unless it has two axes, z. */
  size: number[];
  /** Where its nodes lie, as terms and the header's own words. */
  placing: [string, string][];
}

const HEADER_BYTES = 2 ** 16;

const NRRD_PLACING = [
  ['Origin', 'space origin|axis mins'],
  ['Spacing', 'space directions|spacings'],
];

function wholeNumbers(text: string | undefined): number[] {
  return (text?.match(/\d+/g) ?? []).map(Number);
}

/** Recognises a volume by its content. An N × 3 array is points, and a file that cannot be read is left to `inspect`. */
export async function volumeFacts(file: File): Promise<VolumeFacts | undefined> {
  const head = await file
    .slice(0, HEADER_BYTES)
    .text()
    .catch(() => '');
  if (/^NRRD000\d/.test(head)) {
    const [header] = head.split(/\r?\n\r?\n/);
    const field = (names: string): string | undefined =>
      new RegExp(`^(?:${names}): (.*)`, 'im').exec(header)?.[1];
    const placing = NRRD_PLACING.flatMap(([term, names]): [string, string][] => {
      const words = field(names);
      return words ? [[term, words]] : [];
    });
    return { format: 'NRRD', size: wholeNumbers(field('sizes')), placing };
  }
  if (!/^.NUMPY/.test(head)) return undefined;
  const shape = wholeNumbers(/['"]shape['"]\s*:\s*\(([^)]*)\)/.exec(head)?.[1]);
  if (shape.length !== 3 && (shape.length !== 2 || shape[1] === 3)) return undefined;
  return { format: 'NPY', size: shape.toReversed(), placing: [['Origin', '0, with a spacing of 1']] };
}
