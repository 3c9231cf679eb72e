import { build, type Plugin, type Rolldown } from 'vite';

/** The scripts that tests start a service's worker from. Its helpers start from the same one. */
const WORKERS = ['/src/worker/main.ts', '/tests/support/faulty-worker.ts'];

async function bundle(entry: string): Promise<string> {
  const [{ output }] = (await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: {
      write: false,
      minify: false,
      lib: { entry, formats: ['es'] },
      rolldownOptions: { output: { codeSplitting: false, comments: false } },
    },
  })) as Rolldown.RolldownOutput[];
  return output[0].code;
}

/** Serves each worker as one file. Tests start hundreds, and each would otherwise fetch hundreds of modules. */
export function workerBundles(headers: Record<string, string>): Plugin {
  const bundles = new Map<string, Promise<string>>();
  return {
    name: 'isofront:worker-bundles',
    configureServer(server) {
      server.watcher.on('change', () => bundles.clear());
      server.middlewares.use((request, response, next) => {
        const [path] = request.url!.split('?');
        if (!WORKERS.includes(path)) return next();
        if (!bundles.has(path)) bundles.set(path, bundle(server.config.root + path));
        bundles
          .get(path)!
          .then(
            (code) => response.writeHead(200, { ...headers, 'Content-Type': 'text/javascript' }).end(code),
            next,
          );
      });
    },
  };
}
