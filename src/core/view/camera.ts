import { perAxis, type Box, type Vec3 } from '../grid/grid.ts';

/** Width and height, in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A camera that circles a point. Lengths are in the input's units, angles in radians. */
export interface Camera {
  target: Vec3;
  distance: number;
  /** The bearing of the eye from the target, anticlockwise from +x. */
  azimuth: number;
  /** The angle of the eye above the target. */
  elevation: number;
  /** The axis that points up. Default `'z'`. */
  up?: 'z' | 'y';
}

/**
 * One gesture. `x` (rightwards) and `y` (downwards) are how far the scene is dragged, in heights of the
 * picture. A `factor` above 1 moves closer.
 */
export type CameraMove = { type: 'orbit' | 'pan'; x: number; y: number } | { type: 'zoom'; factor: number };

/** Where a camera is, and its unit axes. */
export interface CameraPose {
  eye: Vec3;
  right: Vec3;
  up: Vec3;
  forward: Vec3;
}

/** The tangent of half the vertical field of view. */
export const HALF_VIEW = Math.tan(Math.PI / 10);

const HOME_AZIMUTH = -Math.PI / 3;
/** Terrain reads best from above, and an object from the side. */
const HOME_ELEVATION = { flat: Math.PI / 4, tall: Math.PI / 9 };
const FIT_MARGIN = 1.05;
const ORBIT_PER_HEIGHT = 1.25 * Math.PI;
/** The nearest and farthest zoom, in diagonals of the scene. */
const ZOOM_RANGE = [1e-3, 50];

const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export function poseOf({ target, distance, azimuth, elevation, up }: Camera): CameraPose {
  const [cosA, sinA] = [Math.cos(azimuth), Math.sin(azimuth)];
  const [cosE, sinE] = [Math.cos(elevation), Math.sin(elevation)];
  const upright = (x: number, y: number, z: number): Vec3 => (up === 'y' ? [x, z, -y] : [x, y, z]);
  const forward = upright(-cosA * cosE, -sinA * cosE, -sinE);
  return {
    eye: perAxis((axis) => target[axis] - distance * forward[axis]),
    right: upright(-sinA, cosA, 0),
    up: upright(-cosA * sinE, -sinA * sinE, cosE),
    forward,
  };
}

/** The ray through a place in the picture, in pixels, as long as reaches a depth of 1. */
export function rayThrough(camera: Camera, { width, height }: Size, x: number, y: number): Vec3 {
  const { right, up, forward } = poseOf(camera);
  const [across, above] = [(2 * x - width) / height, 1 - (2 * y) / height];
  return perAxis((axis) => forward[axis] + HALF_VIEW * (across * right[axis] + above * up[axis]));
}

/** `depthOf` gives a position's distance along the view axis, and `project` its pixel and 1 / depth. */
export function projector(
  camera: Camera,
  { width, height }: Size,
): { depthOf: (position: Vec3) => number; project: (position: Vec3) => Vec3 } {
  const { eye, right, up, forward } = poseOf(camera);
  const along = (direction: Vec3, position: Vec3): number =>
    dot(
      direction,
      perAxis((axis) => position[axis] - eye[axis]),
    );
  return {
    depthOf: (position) => along(forward, position),
    project(position) {
      const depth = along(forward, position);
      const scale = height / (2 * HALF_VIEW * depth);
      return [
        width / 2 + scale * along(right, position),
        height / 2 - scale * along(up, position),
        1 / depth,
      ];
    },
  };
}

/** The home view of a box, which must have a size: all of it in a picture of this width over height. */
export function fitCamera(box: Box, aspect: number, up: Camera['up'] = 'z'): Camera {
  const [width, y, z] = perAxis((axis) => box.max[axis] - box.min[axis]);
  const [depth, height] = up === 'y' ? [z, y] : [y, z];
  const tallness = Math.min(1, (2 * height) / Math.max(width, depth));
  const { flat, tall } = HOME_ELEVATION;
  return frameBox(box, aspect, { azimuth: HOME_AZIMUTH, elevation: flat + tallness * (tall - flat), up });
}

/** The view straight at a box that is flat across `axis`. */
export function faceCamera(box: Box, aspect: number, axis: 'x' | 'y' | 'z', up: 'z' | 'y'): Camera {
  const azimuth = axis === 'x' ? 0 : -Math.PI / 2;
  return frameBox(box, aspect, { azimuth, elevation: axis === up ? Math.PI / 2 : 0, up });
}

function frameBox({ min, max }: Box, aspect: number, home: Omit<Camera, 'target' | 'distance'>): Camera {
  const target = perAxis((axis) => (min[axis] + max[axis]) / 2);
  const { right, up, forward } = poseOf({ ...home, target, distance: 0 });
  let distance = 0;
  for (let corner = 0; corner < 8; corner++) {
    const arm = perAxis((axis) => ((corner >> axis) & 1 ? max : min)[axis] - target[axis]);
    const reach = Math.max(Math.abs(dot(arm, right)) / aspect, Math.abs(dot(arm, up)));
    distance = Math.max(distance, (FIT_MARGIN * reach) / HALF_VIEW - dot(arm, forward));
  }
  return { ...home, target, distance };
}

/** The camera after a gesture. The size of `scene` limits the zoom. */
export function moveCamera(camera: Camera, move: CameraMove, scene: Box): Camera {
  if (move.type === 'zoom') {
    const diagonal = Math.hypot(...perAxis((axis) => scene.max[axis] - scene.min[axis]));
    const distance = clamp(camera.distance / move.factor, ZOOM_RANGE[0] * diagonal, ZOOM_RANGE[1] * diagonal);
    return { ...camera, distance };
  }
  if (move.type === 'orbit') {
    const elevation = clamp(camera.elevation + move.y * ORBIT_PER_HEIGHT, -Math.PI / 2, Math.PI / 2);
    return { ...camera, azimuth: camera.azimuth - move.x * ORBIT_PER_HEIGHT, elevation };
  }
  const { right, up } = poseOf(camera);
  const height = 2 * HALF_VIEW * camera.distance;
  const target = perAxis((axis) => camera.target[axis] + height * (move.y * up[axis] - move.x * right[axis]));
  return { ...camera, target };
}
