// The class is internal to the engine, so the package's types leave it out.
declare module 'playcanvas/build/playcanvas/src/scene/graphics/prefix-sum-kernel.js' {
  import type { GraphicsDevice, StorageBuffer } from 'playcanvas';

  export class PrefixSumKernel {
    constructor(device: GraphicsDevice);
    resize(data: StorageBuffer, count: number): void;
    dispatch(device: GraphicsDevice): void;
    destroy(): void;
  }
}
