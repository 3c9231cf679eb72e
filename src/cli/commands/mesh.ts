import { runMesh } from '../../jobs/mesh/run.ts';
import type { Command } from './command.ts';
import { lengthFlag, solveDistance } from './field-job.ts';
import { shapeCommand } from './shape-command.ts';

export const mesh: Command = shapeCommand({
  kind: 'mesh',
  summary: 'Write the surface at a given distance from a cloud',
  usage: 'FILE... --level LENGTH --output FILE [flags]',
  flags: { level: lengthFlag('The distance of the surface from the points') },
  required: ['level'],
  formats: ['ply', 'glb', 'stl'],
  async run(options, distance, contextFor) {
    const field = await solveDistance(distance, contextFor(0, 0.5));
    const context = contextFor(0.5, 1);
    return { shape: await context.attempt(() => runMesh(options, field, context)), header: field.header };
  },
  describe: ({ positions, indices }) =>
    JSON.stringify({ vertices: positions.length / 3, triangles: indices.length / 3 }),
});
