import { perAxis, type Box, type Vec3 } from './grid.ts';

/** A camera that circles a point, with Z up. Lengths are in the input's units, angles in radians. */
export interface Camera {
  target: Vec3;
  distance: number;
  /** The bearing of the eye from the target, anticlockwise from +x. */
  azimuth: number;
  /** The angle of the eye above the target. */
  elevation: number;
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

export function poseOf({ target, distance, azimuth, elevation }: Camera): CameraPose {
  const [cosA, sinA] = [Math.cos(azimuth), Math.sin(azimuth)];
  const [cosE, sinE] = [Math.cos(elevation), Math.sin(elevation)];
  const forward: Vec3 = [-cosA * cosE, -sinA * cosE, -sinE];
  return {
    eye: perAxis((axis) => target[axis] - distance * forward[axis]),
    right: [-sinA, cosA, 0],
    up: [-cosA * sinE, -sinA * sinE, cosE],
    forward,
  };
}

/** The home view of a box, which must have a size: all of it in a picture of this width over height. */
export function fitCamera({ min, max }: Box, aspect: number): Camera {
  const target = perAxis((axis) => (min[axis] + max[axis]) / 2);
  const [width, depth, height] = perAxis((axis) => max[axis] - min[axis]);
  const tallness = Math.min(1, (2 * height) / Math.max(width, depth));
  const { flat, tall } = HOME_ELEVATION;
  const home = { azimuth: HOME_AZIMUTH, elevation: flat + tallness * (tall - flat) };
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
