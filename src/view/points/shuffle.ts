/** Repeatable numbers in [0, 1), so that a cloud looks the same each time. Marsaglia's xorshift. */
export function createRandom(): () => number {
  let state = 0x9e3779b9;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Puts words in a random order, in place. */
export function shuffle(words: Uint32Array): void {
  const random = createRandom();
  for (let last = words.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [words[last], words[other]] = [words[other], words[last]];
  }
}
