// Runs a TypeScript file, which Node 20 cannot do itself: node scripts/run.js file.ts [arguments]
import { resolve } from 'node:path';
import { runnerImport } from 'vite';

// The file sees the arguments that it would if Node had started it.
process.argv.splice(1, 1);
await runnerImport(resolve(process.argv[1]));
