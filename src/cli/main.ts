import { runCommandLine } from './run.ts';
import { serveAsHelper } from './threads.ts';

if (!serveAsHelper()) await runCommandLine();
