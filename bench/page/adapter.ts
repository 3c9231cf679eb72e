import { findAdapter, isSoftware } from '../../src/gpu/device.ts';

export async function describeAdapter(): Promise<string> {
  const adapter = await findAdapter(navigator.gpu);
  if (!adapter) return 'none';
  const { vendor, architecture, description } = adapter.info;
  const name = [vendor, architecture, description].filter(Boolean).join(' ') || 'unnamed';
  const binding = Math.round(adapter.limits.maxStorageBufferBindingSize / 2 ** 20);
  return `${name}, ${isSoftware(adapter) ? 'software' : 'hardware'}, bindings of ${binding} MiB`;
}
