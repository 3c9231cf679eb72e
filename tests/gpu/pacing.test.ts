import { describe, expect, it } from 'vitest';
import { layOutBricks, FAR } from '../../src/core/grid/bricks.ts';
import type { Problem } from '../../src/core/solver/problem.ts';
import {
  BRICK,
  brickWord,
  HEADER,
  HEADER_WORDS,
  IDLE,
  initialSchedule,
} from '../../src/core/solver/schedule.ts';
import { ChunkBudget } from '../../src/gpu/solver/chunk-budget.ts';
import { fewestIterations } from '../../src/gpu/solver/fewest-iterations.ts';
import { Pacing, type Chunk } from '../../src/gpu/solver/pacing.ts';
import { tuningFor } from '../../src/gpu/solver/tuning.ts';

const HARDWARE = tuningFor(false);

/** Paces `useful` iterations of `each` bricks by a made-up clock, until the remedy pass is asked for. */
function pace({ useful = 61, each = 1000, brickTime = 0.001, latency = 1, fewest = 0, losses = 0 }) {
  const pacing = new Pacing(HARDWARE, 16 * each, latency, new ChunkBudget(HARDWARE.chunkBudget, losses));
  const chunks: (Chunk & { time: number; back: number; done: number })[] = [];
  let [now, free, done, starved] = [0, 0, 0, 0];
  pacing.expect(1, fewest);
  for (let oldest = 0; ; oldest++) {
    for (let chunk; (chunk = pacing.next(now));) {
      if (chunk.checks > 0)
        return { chunks, starved, recorded: chunks.reduce((sum, { iterations }) => sum + iterations, 0) };
      const run = Math.min(chunk.iterations, useful - done, Math.ceil(chunk.budget / each));
      if (run > 0) starved += Math.max(0, now - free);
      done += run;
      free = Math.max(free, now) + run * each * brickTime;
      chunks.push({ ...chunk, time: (run * each * brickTime) / chunk.slices, back: free + latency, done });
    }
    const header = new Uint32Array(HEADER_WORDS);
    header[HEADER.ITERATION] = 1 + chunks[oldest].done;
    header[HEADER.VISITS] = each * chunks[oldest].done;
    header[HEADER.FRONT] = chunks[oldest].done === useful ? IDLE : 0;
    now = chunks[oldest].back;
    pacing.observe(header, now);
  }
}

describe('pacing', () => {
  it.each([1, 100])('records at most 1.5 times the useful iterations, with readbacks of %i ms', (latency) => {
    for (let useful = 4; useful < 300; useful++) {
      for (const each of [10, 3000, 30000]) {
        for (const fewest of [0, useful]) {
          expect(pace({ useful, each, latency, fewest }).recorded).toBeLessThanOrEqual(1.5 * useful);
        }
      }
    }
  });

  it('keeps the device at work through readbacks of 100 ms', () => {
    expect(pace({ useful: 120, fewest: 60, each: 5000, brickTime: 0.004, latency: 100 }).starved).toBe(0);
  });

  it('shortens submissions that took too long, down to parts of an iteration', () => {
    const { chunks } = pace({ each: 20000, brickTime: 0.08 });
    expect(chunks[0].time).toBe(1600);
    expect(Math.max(...chunks.slice(3).map(({ time }) => time))).toBeLessThanOrEqual(800);
  });

  it('starts with shorter submissions after each loss', () => {
    const times = [0, 1, 2].map((losses) => pace({ each: 20000, losses }).chunks[0].time);
    expect(times[1]).toBeLessThan(times[0]);
    expect(times[2]).toBeLessThan(times[1]);
  });

  it('lets the budget recover from a hiccup, but not from a loss', () => {
    const budget = new ChunkBudget(32768, 1);
    budget.observe(10, 5000);
    expect(budget.bricks).toBe(1024);
    for (let chunk = 0; chunk < 9; chunk++) budget.observe(500, 2);
    expect(budget.bricks).toBe(8192);
  });
});

it('expects an iteration for each step to the farthest brick, unless the front can stop short', () => {
  const problem = { layout: layOutBricks([16, 24, 40]), update: 'godunov', reach: FAR } as Problem;
  const schedule = initialSchedule(problem.layout);
  schedule[brickWord(problem.layout.table[0], BRICK.KEY)] = 0;
  expect(fewestIterations(schedule, problem)).toBe(1 + 1 + 2 + 4);
  expect(fewestIterations(schedule, { ...problem, reach: 5 })).toBe(0);
  expect(fewestIterations(schedule, { ...problem, update: 'speed' })).toBe(0);
});
