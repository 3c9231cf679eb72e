/** Undoes the error of a binary fraction, by which 1.15 × 100 falls short of 115. */
const SLIP = 1e-9;

/** A length of free room, rounded down so that it claims no more than there is. */
export function describeRoom(room: number, decimals: number): string {
  const scale = 10 ** decimals;
  return (Math.floor(Math.max(room, 0) * scale + SLIP) / scale).toFixed(decimals);
}
