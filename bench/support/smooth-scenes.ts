import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../tests/support/clouds.ts';
import { siteFolder } from './site.ts';

const POINTS = 1_000_000;

function turned([x, y, z]: number[], angle: number): number[] {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle), z];
}

/** Dense, smooth surfaces that are not square to the axes: the exact method's worst cases. Lengths are in metres. */
export const SMOOTH_SCENES: Record<string, (random: () => number) => number[]> = {
  /** 40 × 20 × 10, with 3 mm of noise. */
  'turned hall'(random) {
    const sides = [40, 20, 10];
    const place = sides.map((side) => side * random());
    const axis = [0, 1, 1, 2, 2, 2, 2][Math.floor(7 * random())];
    place[axis] = (random() < 0.5 ? 0 : sides[axis]) + 0.003 * Math.sqrt(12) * (random() - 0.5);
    return turned(place, 0.5);
  },
  tunnel(random) {
    const angle = 2 * Math.PI * random();
    return turned([50 * random(), 5 * Math.cos(angle), 5 * Math.sin(angle)], 0.5);
  },
  sphere(random) {
    const z = 2 * random() - 1;
    return turned([10 * Math.sqrt(1 - z * z), 0, 10 * z], 2 * Math.PI * random());
  },
  'tilted plane'(random) {
    const [x, y] = [20 * random(), 20 * random()];
    return [x, y, 0.6 * x + 0.4 * y];
  },
};

/** Puts a scene's points on the bench's site, under the name that it returns. */
export async function writeScene(scene: string): Promise<{ name: string; positions: Float64Array }> {
  const [random, positions] = [seededRandom(2), new Float64Array(3 * POINTS)];
  for (let at = 0; at < positions.length; at += 3) positions.set(SMOOTH_SCENES[scene](random), at);
  const name = scene.replace(' ', '-');
  writeFileSync(join(await siteFolder(), `${name}.f64`), positions);
  return { name, positions };
}
