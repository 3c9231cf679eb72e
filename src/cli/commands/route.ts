import { runRoute } from '../../jobs/route/run.ts';
import type { Command } from './command.ts';
import { lengthFlag, parsePlace } from './field-job.ts';
import { shapeCommand } from './shape-command.ts';

export const route: Command = shapeCommand({
  kind: 'route',
  summary: 'Write the shortest way for a sphere between two places in a cloud',
  usage: 'FILE... --from X,Y,Z --to X,Y,Z --clearance LENGTH --output FILE [flags]',
  flags: {
    from: { value: 'X,Y,Z', help: 'Where the route starts', parse: parsePlace },
    to: { value: 'X,Y,Z', help: 'Where it ends', parse: parsePlace },
    clearance: lengthFlag("The sphere's radius. Space that was not scanned counts as free"),
  },
  formats: ['csv', 'obj'],
  run: runRoute,
  describe: ({ length, minClearance, tightest }) => JSON.stringify({ length, minClearance, tightest }),
});
