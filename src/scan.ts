// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the bundler of declarations reads no `include`.
/// <reference path="../wgsl/modules.d.ts" />
export { IsofrontError, type ErrorCode } from './core/errors.ts';
export { createScan, type Scan, type ScanOptions } from './gpu/prefix-scan/create-scan.ts';
export type { ScanBuffers } from './gpu/prefix-scan/dispatch.ts';
