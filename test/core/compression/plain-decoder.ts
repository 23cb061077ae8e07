/** A second decoder, line by line from docs/internals/compressed-format.md. It shares no code with the library, and takes sound data. */
import { MODELLED, STORED, takeApart } from "./container.ts";

const bits = (x) => 32 - Math.clz32(x);
const clamp = (x, most) => Math.max(-most, Math.min(most, x));
const log = (x) => 256 * bits(x) + Math.floor((x * 512) / 2 ** bits(x));

/** Gives a cell, `{ value }`, for each index. */
function table(initial) {
  const cells = new Map();
  return (...index) => {
    const key = index.join();
    return cells.get(key) ?? cells.set(key, { value: initial }).get(key);
  };
}

const against = [2 ** 30];
for (let x = 0; x < 2047; x++) against.push(against[x] - (against[x] >> 8));

function squash(x) {
  const q = Math.floor(2 ** 46 / (2 ** 30 + against[Math.abs(x)]));
  return x >= 0 ? q : 65536 - q;
}

class Code {
  range = 2 ** 30 - 1;
  position = 4;
  probability = table(32768);

  constructor(payload) {
    this.payload = payload;
    this.offset = payload.readUInt32BE(0);
  }

  decode(p) {
    const ones = Math.floor((this.range * p) / 65536);
    const bit = this.offset < ones ? 1 : 0;
    this.range = bit ? ones : this.range - ones;
    if (!bit) this.offset -= ones;
    for (; this.range < 2 ** 22; this.range *= 256) {
      this.offset = this.offset * 256 + this.payload[this.position++];
    }
    return bit;
  }

  plain(n) {
    return n === 0 ? 0 : 2 * this.plain(n - 1) + this.decode(32768);
  }

  learned(...index) {
    const P = this.probability(...index);
    const bit = this.decode(P.value);
    P.value += bit ? (65536 - P.value) >> 4 : -(P.value >> 4);
    return bit;
  }

  prefix(T, n) {
    let x = 1;
    for (let i = 0; i < n; i++) x = 2 * x + this.learned(T, x);
    return x - 2 ** n;
  }

  number(...N) {
    const e = this.prefix([N, "exponent"], 5);
    const k = Math.min(e, 3);
    return (2 ** k + this.prefix([N, "leading", e], k)) * 2 ** (e - k) + this.plain(e - k) - 1;
  }

  mix(terms, weights, inputs) {
    const parts = [...terms.map(({ value }) => value), ...weights.map((weight, k) => weight * inputs[k])];
    const p = squash(clamp(parts.reduce((sum, part) => sum + part) >> 16, 2047));
    const bit = this.decode(p);
    const error = Math.abs(bit * 65536 - p) <= 24 ? 0 : bit * 65536 - p;
    for (const [k, input] of inputs.entries()) weights[k] += ((error >> 3) * input + 4096) >> 13;
    return [bit, error];
  }
}

function readRepeats(code) {
  let distance = 1;
  return Array.from({ length: code.number("Count") }, () => {
    const change = code.number("Change");
    if (change === 0) distance = code.number("Distance") + 1;
    else distance += change % 2 === 0 ? change / 2 : -(change - 1) / 2;
    const gap = code.number("Gap", change === 1);
    return { distance, gap, length: code.number("Length", change === 1) + 16 };
  });
}

function readTree(code) {
  const alphabet = [];
  for (let byte = 0, present = 0; byte < 256; byte++) {
    present = code.learned("Present", present);
    if (present) alphabet.push(byte);
  }
  const nodes = [];
  const leaves = [];
  const tree = (from, to) => {
    const node = { id: nodes.length, from, to, tally: [0, 0] };
    nodes.push(node);
    if (to - from === 1) leaves[from] = node;
    else {
      node.split = from + 1 + code.plain(bits(to - from - 2));
      node.left = tree(from, node.split);
      node.right = tree(node.split, to);
    }
    return node;
  };
  return { alphabet, nodes, leaves, root: tree(0, alphabet.length) };
}

const side = (node, s) => (s < node.from || s >= node.to ? 0 : s < node.split ? 1 : 2);

function readSymbols(code, { nodes, leaves, root }, count) {
  const [term, long, lastRun] = [table(0), table(7 * 2 ** 19), table(0)];
  const gain = [4096, 4096];
  let [weight, headWeight] = [[6144], [9216, 9216]];
  let [first, second, third, repeats, history, average, ranks, youth] = [0, 1, 0, 0, 0, 0, 0, 0];

  function branch(node) {
    if (node.left === leaves[first]) return node.right;
    if (node.right === leaves[first]) return node.left;
    const [f, g, h] = [first, second, third].map((s) => side(node, s));
    const inputs = [0, 1].map((k) => {
      const prior = gain[k] >> [4, 7][k];
      const l = node.left.tally[k] + prior - (f === 1 ? leaves[first].tally[k] : 0);
      const r = node.right.tally[k] + prior - (f === 2 ? leaves[first].tally[k] : 0);
      return log(r) - log(l);
    });
    const a = term("ByRecency", ranks, Math.min(repeats, 3), f, g, h);
    const b = term("ByNode", node.id, f, g);
    const c = term("ByFirst", first, node.id);
    const [bit, error] = code.mix([a, b, c], headWeight, inputs);
    const step = (error * (41 + youth)) >> 4;
    a.value += step >> 1;
    b.value += step;
    c.value += 3 * step;
    return bit ? node.right : node.left;
  }

  function head() {
    let node = root;
    while (node.left) {
      node = branch(node);
      for (const k of [0, 1]) node.tally[k] += gain[k];
    }
    for (const k of [0, 1]) {
      gain[k] += gain[k] >> [3, 8][k];
      if (gain[k] < [2 ** 27, 2 ** 22][k]) continue;
      for (const pair of [gain, ...nodes.map(({ tally }) => tally)]) pair[k] >>= [15, 10][k];
    }
    return node.from;
  }

  function isSame() {
    const level = average >> 13;
    if (repeats >= 4) {
      const P = long(bits(repeats), level);
      const same = code.decode((P.value >> 6) | 1);
      P.value += (same * (2 ** 22 - 1) - P.value) >> 6;
      return same;
    }
    const n = symbols.slice(-64).filter((s) => s === first).length;
    const terms = [
      term("ByHistory", history, level),
      term("ByLastRun", repeats, lastRun(first).value, ranks & 3),
      term("BySymbol", first, repeats),
      term("ByPair", first, second, history & 1),
    ];
    const [same, error] = code.mix(terms, weight, [log(n + 1) - log(65 - n)]);
    for (const cell of terms) cell.value += (error * (25 + youth)) >> 4;
    return same;
  }

  const symbols = [];
  for (let i = 0; i < count; i++) {
    if (i % 512 === 0) {
      youth = Math.floor(10000 / (i / 512 + 32));
      [weight, headWeight] = [weight, headWeight].map((weights) => weights.map((w) => clamp(w, 2 ** 18)));
    }
    const same = isSame();
    history = (2 * history + same) & 63;
    average += (same * 65535 - average) >> 5;
    if (same) repeats++;
    else {
      const s = head();
      lastRun(first).value = repeats < 8 ? repeats : Math.min(15, bits(repeats) + 4);
      ranks = ((4 * ranks) & 15) + (s === second ? 0 : s === third ? 1 : 2);
      if (s !== second) third = second;
      [second, first, repeats] = [first, s, 0];
    }
    symbols.push(first);
  }
  return symbols;
}

function inverseBbwt(bytes) {
  const next = [...bytes.keys()].sort((a, b) => bytes[a] - bytes[b]);
  const visited = new Set();
  const words = bytes.map((_, start) => {
    const word = [];
    for (let j = start; !visited.has(j); j = next[j]) {
      visited.add(j);
      word.push(bytes[next[j]]);
    }
    return word;
  });
  return words.reverse().flat();
}

function readBlock({ method, length, payload }) {
  if (method === STORED) return payload;
  const code = new Code(payload);
  const repeats = readRepeats(code);
  let literals = payload.subarray(code.position);
  if (method === MODELLED) {
    const tree = readTree(code);
    const count = repeats.reduce((left, repeat) => left - repeat.length, length);
    literals = inverseBbwt(readSymbols(code, tree, count).map((s) => tree.alphabet[s]));
    if (code.position !== payload.length) throw new Error("The code is not the whole payload");
  }
  if (code.offset !== 0) throw new Error("The code does not end at offset 0");
  const block = [];
  let used = 0;
  for (const { gap, length, distance } of repeats) {
    for (let i = 0; i < gap; i++) block.push(literals[used++]);
    for (let i = 0; i < length; i++) block.push(block.at(-distance));
  }
  return Buffer.concat([Buffer.from(block), Buffer.from(literals.slice(used))]);
}

export const plainDecompress = (packed) => Buffer.concat(takeApart(packed).frames.map(readBlock));
