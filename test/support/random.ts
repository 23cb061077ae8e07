/** Seeded texts of the shapes that trouble a sorter. */

/** xorshift32. The result gives a whole number below its argument. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

/** Every string of each length up to `maxLength` over `alphabet`. */
export function* allStrings(alphabet, maxLength) {
  for (let length = 0; length <= maxLength; length++) {
    for (let code = 0; code < alphabet.length ** length; code++) {
      yield Uint8Array.from(
        { length },
        (_, i) => alphabet[Math.floor(code / alphabet.length ** i) % alphabet.length],
      );
    }
  }
}

function fill(length, symbolAt) {
  const text = new Uint8Array(length);
  for (let i = 0; i < length; i++) text[i] = symbolAt(i, text);
  return text;
}

function fibonacci(length) {
  let [a, b] = ["a", "ab"];
  while (b.length < length) [a, b] = [b, b + a];
  return new TextEncoder().encode(b.slice(0, length));
}

function runs(length, random, longest, symbols) {
  let left = 0;
  return fill(length, (i, text) => {
    if (left-- > 0) return text[i - 1];
    left = random(longest);
    return symbols[random(symbols.length)];
  });
}

function versions(length, random) {
  const period = 1 + random(length / 8);
  return fill(length, (i, text) =>
    i < period || random(4 * period) === 0 ? 97 + random(6) : text[i - period],
  );
}

/** Each takes a length and a generator from `seeded`. */
export const shapes = {
  "all byte values": (length, random) => fill(length, () => random(256)),
  "two letters": (length, random) => fill(length, () => 97 + random(2)),
  "four letters": (length, random) => fill(length, () => 65 + random(4)),
  "extreme bytes": (length, random) => fill(length, () => [0, 1, 254, 255][random(4)]),
  "one letter": (length) => fill(length, () => 97),
  abab: (length) => fill(length, (i) => 97 + (i % 2)),
  "abab in one factor": (length) => fill(length, (i) => (i === 0 ? 0 : 97 + (i % 2))),
  descending: (length) => fill(length, (i) => 255 - Math.floor((i * 256) / length)),
  sawtooth: (length) => fill(length, (i) => 255 - (i % 256)),
  fibonacci,
  "thue-morse": (length) => fill(length, (i, text) => (i === 0 ? 0 : text[i >> 1] ^ (i & 1))),
  "one phrase": (length) => fill(length, (i) => (i < length / 2 ? 1 : i < length * 0.75 ? 3 : 2)),
  "short runs": (length, random) => runs(length, random, 12, [0, 1, 2, 255]),
  "long runs": (length, random) => runs(length, random, length / 6, [0, 0, 7, 255]),
  "mostly zeros": (length, random) => fill(length, () => (random(40) === 0 ? random(256) : 0)),
  "many factors": (length) =>
    fill(length, (i) => {
      const word = Math.floor((length - i - 1) / 4);
      return [word >> 14, 128 + ((word >> 7) & 127), 128 + (word & 127), 255][i % 4];
    }),
  versions,
  "text, then noise": (length, random) =>
    fill(length, (i) => (i < length / 2 ? 97 + random(3) : random(256))),
};

/** Fresh stretches, runs, and copies of any length from anywhere before, which may overlap themselves. */
export function patchwork(length, random) {
  const letters = [2, 3, 5, 30, 256][random(5)];
  const text = new Uint8Array(length);
  for (let at = 0; at < length; ) {
    const kind = at === 0 ? 0 : random(6);
    const distance = kind === 1 ? 1 : 1 + random(at);
    const end = Math.min(length, at + 1 + random(kind > 1 ? 3000 : [3, 300][random(2)]));
    for (; at < end; at++) text[at] = kind === 0 ? random(letters) : text[at - distance];
  }
  return text;
}
