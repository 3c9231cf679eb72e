/** Numbers from 0 to 1, the same for the same seed. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
  };
}

/** A place in UTM coordinates, where float32 steps are half a metre. */
export const UTM = [412305.2, 6671210.8, 14];

/** A bumpy, squashed shell about 10 units across, with colours. */
export function bumpyShell(points: number, centre = [0, 0, 0], seed = 1) {
  const random = seededRandom(seed);
  const positions = new Float64Array(3 * points);
  const colors = new Uint8Array(3 * points);
  for (let i = 0; i < points; i++) {
    const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
    const radius = 4.5 + 0.5 * Math.sin(5 * angle) * Math.sin(6 * z) + 0.02 * random();
    const ring = radius * Math.sqrt(1 - z * z);
    positions.set(
      [
        centre[0] + ring * Math.cos(angle),
        centre[1] + 0.8 * ring * Math.sin(angle),
        centre[2] + 0.6 * radius * z,
      ],
      3 * i,
    );
    colors.set([255 * random(), 127 + 127 * z, 40], 3 * i);
  }
  return { positions, colors };
}

/** Points spread evenly through a box from the origin. */
export function scattered(points: number, sides: number[], seed = 1) {
  const random = seededRandom(seed);
  return { positions: new Float64Array(3 * points).map((_, i) => sides[i % 3] * random()) };
}
