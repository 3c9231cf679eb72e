import { FAR } from '../../core/grid/bricks.ts';
import { poseOf } from '../../core/view/camera.ts';
import { coatOf, inCells, meetMap, slabOf } from '../../core/view/headroom.ts';
import type { DrawnMap, Picked } from '../../core/view/picture.ts';
import { uploadStorage } from '../../gpu/field-buffers.ts';
import { spaceOf, type Frame } from './frame.ts';

/** The size of `Map` in wgsl/render/headroom.wgsl. */
const MAP_FLOATS = 16;

/** What the shader needs to know of a frame's map, if it has one. */
export function packMap(frame: Frame): Float32Array<ArrayBuffer> | undefined {
  const { field, map, camera, options } = frame;
  if (!field || !map) return undefined;
  const { voxel } = spaceOf(frame);
  const { size, spacing } = map.drawn.grid;
  const floats = new Float32Array(MAP_FLOATS);
  floats.set([...inCells(map.drawn, poseOf(camera).eye), slabOf(map.drawn)], 0);
  floats.set([voxel / spacing[0], voxel / spacing[1], voxel, coatOf(field.header, map.drawn, frame)], 4);
  floats.set([size[0], size[1], ...map.drawn.relief], 8);
  floats.set([map.legend.min, map.legend.max, Math.min(Math.max(options.clearance ?? 0, 0), FAR)], 12);
  return floats;
}

/** What a frame shows at a place, in pixels, given what its scan shows there. */
export function pickThroughMap(
  frame: Frame,
  scan: Picked | undefined,
  x: number,
  y: number,
): Picked | undefined {
  const { field, map, camera } = frame;
  const ground = map && meetMap(frame, map.drawn, x, y);
  if (!field || !ground) return scan;
  if (!scan || ground.headroom !== Infinity) return ground;
  const side = Math.sign(poseOf(camera).eye[2] - ground.position[2]);
  return side * (scan.position[2] - ground.position[2]) > coatOf(field.header, map.drawn, frame)
    ? scan
    : ground;
}

/** Keeps the map last drawn on the device. */
export class MapBuffers {
  readonly #device: GPUDevice;
  #map?: DrawnMap;
  #buffers: GPUBuffer[] = [];

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  /** The headroom and the ground. */
  of(map: DrawnMap): GPUBuffer[] {
    if (map === this.#map) return this.#buffers;
    this.release();
    this.#map = map;
    this.#buffers = [map.values, map.ground].map(({ buffer, byteOffset, length }) =>
      uploadStorage(this.#device, 'headroom map', new Uint32Array(buffer, byteOffset, length)),
    );
    return this.#buffers;
  }

  release(): void {
    for (const buffer of this.#buffers.splice(0)) buffer.destroy();
    this.#map = undefined;
  }
}
