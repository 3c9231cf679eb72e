import { runMesh } from '../../jobs/mesh/run.ts';
import type { Command } from './command.ts';
import { lengthFlag } from './field-job.ts';
import { shapeCommand } from './shape-command.ts';

export const mesh: Command = shapeCommand({
  kind: 'mesh',
  summary: 'Write the surface at a given distance from a cloud',
  usage: 'FILE... --level LENGTH --output FILE [flags]',
  flags: { level: lengthFlag('The distance of the surface from the points') },
  formats: ['ply', 'glb', 'stl'],
  run: runMesh,
  describe: ({ positions, indices }) =>
    JSON.stringify({ vertices: positions.length / 3, triangles: indices.length / 3 }),
});
