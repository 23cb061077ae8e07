import { bytesOf, sizedInput } from "./cache.js";
import { randomBytes, xorshift } from "./random.js";
import { standardInput } from "./standard.js";

/** How many bytes of context decide what follows. */
const ORDERS = { english: 5, dna: 9 };
const SAMPLE_BYTES = 1 << 24;
const CONTEXT_BITS = 22;
// Many chains advance in turns, so that their cache misses overlap. Each fills its own stretch of a chunk.
const CHAINS = 64;
const STRETCH_WORDS = 16_400;

/** The hashed context before each position of the sample, which is read as a cycle. */
function hashContexts(sample, order) {
  const contexts = new Uint32Array(SAMPLE_BYTES);
  for (let at = 0; at < SAMPLE_BYTES; at++) {
    let hash = 0;
    for (let back = 1; back <= order; back++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ sample[(at - back) & (SAMPLE_BYTES - 1)], 0x9e3779b1);
    }
    contexts[at] = hash >>> (32 - CONTEXT_BITS);
  }
  return contexts;
}

/**
 * A step for each position of the sample, grouped by context. A step is three words: the four
 * bytes at that position, then the start and the size of the group for the context after them.
 */
function train(sample, order) {
  const contexts = hashContexts(sample, order);
  const starts = new Uint32Array(2 ** CONTEXT_BITS + 1);
  for (let at = 0; at < SAMPLE_BYTES; at++) starts[contexts[at] + 1]++;
  for (let context = 1; context < starts.length; context++) starts[context] += starts[context - 1];

  const free = starts.slice();
  const steps = new Uint32Array(3 * SAMPLE_BYTES);
  for (let at = 0; at < SAMPLE_BYTES; at++) {
    const step = 3 * free[contexts[at]]++;
    const after = contexts[(at + 4) & (SAMPLE_BYTES - 1)];
    steps[step] = sample.readUInt32LE(at);
    steps[step + 1] = starts[after];
    steps[step + 2] = starts[after + 1] - starts[after];
  }
  return steps;
}

/** Endless text from a Markov chain that emits four bytes at a step, in chunks. */
function* markovText(name) {
  const steps = train(bytesOf(standardInput(name)), ORDERS[name]);
  const next = xorshift();
  const chains = Uint32Array.from({ length: CHAINS }, () => 3 * (next() % SAMPLE_BYTES));
  const chunk = new Uint32Array(CHAINS * STRETCH_WORDS);
  for (;;) {
    for (let word = 0; word < STRETCH_WORDS; word++) {
      for (let chain = 0; chain < CHAINS; chain++) chunk[chain * STRETCH_WORDS + word] = steps[chains[chain]];
      for (let chain = 0; chain < CHAINS; chain++) {
        const step = chains[chain];
        chains[chain] = 3 * (steps[step + 1] + ((next() >>> 1) % steps[step + 2]));
      }
    }
    yield new Uint8Array(chunk.buffer);
  }
}

/** Seeded english, dna or random bytes of any size, which repeat no file. */
export function generatedInput(name, size) {
  if (name === "random") return sizedInput(name, size, randomBytes);
  return sizedInput(`markov-${name}`, size, () => markovText(name));
}
