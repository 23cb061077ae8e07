/** The definitions, done the slow way, on plain arrays. Nothing here shares code with the engine. */

function compareArrays(a, b) {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/** Starts from single symbols, and merges neighbours while the left one is smaller. */
export function naiveFactors(text) {
  const factors = [];
  for (const symbol of text) {
    let word = [symbol];
    while (factors.length > 0 && compareArrays(factors.at(-1), word) < 0) word = factors.pop().concat(word);
    factors.push(word);
  }
  return factors;
}

/** Two infinite repetitions that agree for the sum of their lengths are equal. */
function compareOmega(a, b) {
  const [p, q] = [a.word.length, b.word.length];
  for (let i = 0; i < p + q; i++) {
    const difference = a.word[(a.offset + i) % p] - b.word[(b.offset + i) % q];
    if (difference !== 0) return difference;
  }
  return a.position - b.position;
}

export function naiveEbwt(strings) {
  const rotations = [];
  strings.forEach((word, string) => {
    for (let offset = 0; offset < word.length; offset++) {
      rotations.push({ word, string, offset, position: rotations.length });
    }
  });
  rotations.sort(compareOmega);
  const rows = strings.map(() => 0);
  rotations.forEach(({ string, offset }, row) => {
    if (offset === 0) rows[string] = row;
  });
  return {
    bytes: rotations.map(({ word, offset }) => word[(offset + word.length - 1) % word.length]),
    rows,
    order: rotations.map(({ position }) => position),
  };
}

/** `bytes` is the BBWT, and `order` the circular suffix array. */
export function naiveBbwt(text) {
  return naiveEbwt(naiveFactors(text));
}

export function naiveSuffixArray(text) {
  return Array.from(text, (_, i) => i).sort((a, b) => compareArrays(text.subarray(a), text.subarray(b)));
}

export function naiveBwt(text) {
  const rows = [text.length, ...naiveSuffixArray(text)];
  return { bytes: rows.filter((at) => at > 0).map((at) => text[at - 1]), primaryIndex: rows.indexOf(0) };
}
