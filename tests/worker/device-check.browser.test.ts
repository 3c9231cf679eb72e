import { expect, it } from 'vitest';
import { mergeDeviceReports } from '../../src/index.ts';
import { SHORT, valuesOf } from '../support/long-job.ts';
import { freshDatabase, openRaw, openUntestedService } from '../support/service.ts';

it('a check reports every test, stores its verdict, and never forgets a violation', async () => {
  const database = freshDatabase();
  const service = await openUntestedService({ database });
  const { db } = await openRaw(database);
  await valuesOf(await service.submit(SHORT));
  const [key] = await db.getAllKeys('devices');
  expect(key).toContain(navigator.userAgent);
  expect(await db.get('devices', key)).toMatchObject({ coherent: true, scansRight: true, solvesRight: true });

  await db.put('devices', { coherent: false, scansRight: true, solvesRight: false }, key);
  const report = await (await service.submit({ kind: 'device-check', budgetSeconds: 0.5 })).result();
  expect([report.conformance.length, report.mutants.length]).toEqual([20, 32]);
  expect(report).toMatchObject({
    knownAnswers: { scan: true, solver: true },
    scan: 'reduce-then-scan',
    autoEngine: 'cpu',
  });
  expect(report.verdict).toBe(report.mutationScore > 0 ? 'passed' : 'inconclusive');
  expect(await db.get('devices', key)).toMatchObject({
    coherent: false,
    scansRight: true,
    solvesRight: true,
  });
  expect(mergeDeviceReports([JSON.parse(JSON.stringify(report))]).mutants).toHaveLength(32);
});
