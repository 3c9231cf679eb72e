import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));

/** What each part of src may import besides itself, types included. */
const MAY_IMPORT = {
  app: ['index'],
  index: ['client', 'core'],
  scan: ['gpu', 'core'],
  client: ['core', 'comlink'],
  worker: ['jobs', 'view', 'cloud', 'formats', 'gpu', 'cpu', 'storage', 'core', 'comlink'],
  cli: ['worker', 'jobs', 'cloud', 'formats', 'gpu', 'cpu', 'core', 'package.json'],
  view: ['cloud', 'gpu', 'storage', 'core', 'wgsl'],
  jobs: ['cloud', 'formats', 'core'],
  cloud: ['formats', 'core'],
  gpu: ['core', 'wgsl'],
  cpu: ['core', 'kernels'],
  storage: ['core'],
  formats: ['core'],
  core: [],
};

/** The folder or file directly under src that holds a path; outside src, the one under the checkout. */
function layerOf(path) {
  return relative(SOURCE, path)
    .split(sep)
    .find((part) => part !== '..')
    ?.replace(/\.ts$/, '');
}

/** An ESLint rule: imports run one way, and only the two ends of the bridge know of Comlink. */
export const layersRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const own = layerOf(context.filename);
    const allowed = MAY_IMPORT[own] ?? [];

    function check({ source }) {
      const path = source?.value;
      if (typeof path !== 'string' || !/^(\.|comlink(\/|$))/.test(path)) return;
      const layer = path.startsWith('.') ? layerOf(resolve(dirname(context.filename), path)) : 'comlink';
      if (layer === own || allowed.includes(layer)) return;
      const message = `${own} may not import ${layer}. It may import: ${allowed.join(', ') || 'only itself'}.`;
      context.report({ node: source, message });
    }

    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};
