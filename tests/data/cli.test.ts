import { beforeAll, expect, test } from 'vitest';
import { buildCli, workIn } from '../support/cli.ts';
import { dataPath } from '../support/data-folder.ts';

let cli: Awaited<ReturnType<typeof buildCli>>;
beforeAll(async () => void (cli = await buildCli()));

test.each(['demo-lion-takanawa.copc.laz', 'demo-brighton-beach.laz'])(
  '%s goes to NRRD, the same on one thread and on two, and close to exact',
  async (name) => {
    const { run, read } = workIn(cli.alone, {});
    const runs = { one: '--threads 1', two: '--threads 2', exact: '--update exact' };
    for (const [output, flags] of Object.entries(runs))
      expect(
        await run(`distance ${dataPath(name)} --resolution 144 ${flags} -o ${output}.nrrd`),
      ).toMatchObject({ status: 0 });
    expect(read('one.nrrd').equals(read('two.nrrd'))).toBe(true);
    const [usual, exact] = ['two', 'exact'].map((output) => {
      const file = read(`${output}.nrrd`);
      return new Float32Array(new Uint8Array(file.subarray(file.indexOf('\n\n') + 2)).buffer);
    });
    const spacing = Number(
      /space directions: \(([^,]+)/.exec(read('two.nrrd').toString('latin1', 0, 2000))![1],
    );
    const gaps = usual.map((value, node) => (value - exact[node]) / spacing);
    expect(gaps.every((gap) => gap > -1e-4 && gap < 0.35)).toBe(true);
    expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(0.005);
  },
);
