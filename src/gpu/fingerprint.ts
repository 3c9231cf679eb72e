/// <reference types="vite/types/importMeta.d.ts" />

const SHADERS: Record<string, string> = import.meta.glob<string>(
  ['../../wgsl/*.wgsl', '../../wgsl/{solver,prefix-scan,mesh}/**/*.wgsl'],
  { query: '?raw', import: 'default', eager: true },
);

/** Changes with the text of any shader that computes a result. It is the 32-bit FNV-1a hash. */
export function shaderFingerprint(): string {
  let hash = 0x811c9dc5;
  for (const path of Object.keys(SHADERS).sort()) {
    const code = SHADERS[path];
    for (let at = 0; at < code.length; at++) hash = Math.imul(hash ^ code.charCodeAt(at), 0x01000193);
  }
  return (hash >>> 0).toString(16);
}
