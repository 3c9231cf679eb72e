import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export type Translate = (wgsl: string, format: 'hlsl' | 'metal') => string;

interface Glue extends WebAssembly.ModuleImports {
  compileShader: Translate;
  __wbg_set_wasm: (exports: WebAssembly.Exports) => void;
}

/** naga 25, the shader compiler of older Firefox. Its package leaves the linking to a bundler, so that is done here. */
export async function loadNaga(): Promise<Translate> {
  const stem = createRequire(import.meta.url)
    .resolve('wgsl-wasm-transpiler-bundler')
    .replace(/\.js$/, '_bg');
  const glue = (await import(pathToFileURL(`${stem}.js`).href)) as Glue;
  const { instance } = await WebAssembly.instantiate(readFileSync(`${stem}.wasm`), {
    './wgsl_wasm_transpiler_bg.js': glue,
  });
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return glue.compileShader;
}
