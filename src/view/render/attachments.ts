/** `rgba8unorm` (sRGB values, premultiplied) and `depth32float` (greater is nearer, 0 is empty). */
export interface Attachments {
  color: GPUTexture;
  depth: GPUTexture;
}

/** A render pass that draws over what they hold, or with `clear` over nothing. */
export function attach({ color, depth }: Attachments, loadOp: GPULoadOp): GPURenderPassDescriptor {
  return {
    colorAttachments: [{ view: color.createView(), loadOp, storeOp: 'store' }],
    depthStencilAttachment: {
      view: depth.createView(),
      depthClearValue: 0,
      depthLoadOp: loadOp,
      depthStoreOp: 'store',
    },
  };
}
