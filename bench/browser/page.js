// Runs in the page. `bench` is the first argument of every function that a suite sends here.
import { createClient } from "/dist/index.js";

const STEP_BYTES = 1 << 24;

const sizeOf = (data) => data.size ?? data.length;

async function part(data, start) {
  if (data instanceof Uint8Array) return data.subarray(start, start + STEP_BYTES);
  return new Uint8Array(await data.slice(start, start + STEP_BYTES).arrayBuffer());
}

globalThis.bench = {
  client: createClient(),
  /** The options from the command line, for the measured calls. */
  options: {},
  /** The disk-backed files that the suite picked, and the first of them. */
  get files() {
    return [...document.querySelector("input").files];
  },
  get file() {
    return this.files[0];
  },
  /** What the last measured call resolved to. */
  result: undefined,
  /** What `prepare` left. */
  earlier: undefined,

  /** Runs a call on `file`, in a worker that then ends, so that its memory does not blur a measurement. */
  async prepare(operation) {
    const client = createClient();
    this.earlier = await client[operation](this.file);
    await client.close();
  },

  async sha256(bytes) {
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
  },

  /** Compares two Blobs or Uint8Arrays of any size, byte for byte. */
  async sameBytes(first, second) {
    if (sizeOf(first) !== sizeOf(second)) return false;
    for (let start = 0; start < sizeOf(first); start += STEP_BYTES) {
      const [a, b] = await Promise.all([part(first, start), part(second, start)]);
      for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
    }
    return true;
  },

  async time(call, argument) {
    const start = performance.now();
    this.result = await call(this, argument);
    return (performance.now() - start) / 1000;
  },
};
