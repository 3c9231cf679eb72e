import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectPoints } from '../../src/cloud/inspect.ts';
import type { CloudInfo } from '../../src/core/cloud.ts';
import { dataPath } from '../support/data-folder.ts';
import { readOptions } from '../support/files.ts';
import { watchedFile } from '../support/scan-files.ts';

const load = (name: string) => readFileSync(join(dataPath(), '../cases/files', name));
const cases = JSON.parse(String(load('cases.json'))) as (CloudInfo & { files: string[]; right: string })[];

test.each(cases.filter(({ points }) => points))('$files: $right', async ({ files, right, ...facts }) => {
  const inputs = files.map((name) => watchedFile(load(name), name).input);
  const found = await inspectPoints(inputs, readOptions).then(
    ({ points, min, max }) => ({ points, min, max }),
    ({ code }: { code: string }) => code,
  );
  const near = (place: readonly number[]) => place.map((value) => expect.closeTo(value, 5));
  if (typeof found === 'string') expect(right).toContain(found);
  else expect(found).toEqual({ points: facts.points, min: near(facts.min), max: near(facts.max) });
});
