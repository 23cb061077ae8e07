// Puts the built library, a client and a few helpers on `window`, for `page.evaluate`.

import * as core from "/dist/core.js";
import * as sdk from "/dist/index.js";

const namespace = new URLSearchParams(location.search).get("namespace") ?? "default";
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Bytes as one character each. */
function latin(bytes) {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode.apply(null, bytes.slice(at, at + 8192));
  return text;
}

async function sha256(source) {
  const bytes = source instanceof Blob ? await source.arrayBuffer() : source;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** All that a stream gives. It rejects with the stream's own error, which `Response` would hide. */
async function drain(stream) {
  const chunks = [];
  await stream.pipeTo(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Seeded bytes that do not compress. */
function noise(length, seed = 1) {
  const words = new Uint32Array(Math.ceil(length / 4));
  let state = seed;
  for (let index = 0; index < words.length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    words[index] = state;
  }
  return new Uint8Array(words.buffer, 0, length);
}

/** Seeded words, which compress about as well as English. */
function prose(length, seed = 1) {
  const letters = noise(2048).map((byte) => 97 + (byte % 26));
  const text = new Uint8Array(length + 16).fill(32);
  const picks = noise(length, seed);
  for (let at = 0; at < length; at += 3 + (picks[at] % 7)) {
    for (let i = 0; i < 2 + (picks[at] % 7); i++) text[at + i] = letters[8 * picks[at] + i];
  }
  return text.slice(0, length);
}

/** Where a pattern occurs in a string, overlapping matches included. */
function scan(text, pattern) {
  const positions = [];
  for (let at = text.indexOf(pattern); at >= 0; at = text.indexOf(pattern, at + 1)) positions.push(at);
  return positions;
}

/** How a promise was rejected, as data. */
function failure(promise) {
  return promise.then(
    () => ({ name: "no failure" }),
    (error) => ({
      name: error.name,
      code: error instanceof sdk.BbwtError ? error.code : undefined,
      message: error.message,
      cause: error.cause?.name,
    }),
  );
}

/** A stream that is fed by hand. `drained()` resolves when the reader has taken all and wants more. */
function manualStream() {
  const manual = {};
  let hungry = false;
  manual.stream = new ReadableStream(
    {
      start(controller) {
        manual.push = (chunk) => {
          hungry = false;
          controller.enqueue(typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk);
        };
        manual.end = () => controller.close();
        manual.fail = (error) => controller.error(error);
      },
      pull() {
        hungry = true;
      },
      cancel(reason) {
        manual.cancelled = { reason };
      },
    },
    { highWaterMark: 0 },
  );
  manual.drained = () => until(() => hungry);
  return manual;
}

async function until(condition) {
  while (!(await condition())) await sleep(5);
}

/** A client whose workers can be seen: each is in `workers`, has `greeted` once it runs, and `ended` once it is terminated. */
function watchedClient(script = "/dist/worker.js", options = {}) {
  const workers = [];
  const createWorker = () => {
    const worker = new Worker(typeof script === "function" ? script(workers.length) : script, {
      type: "module",
    });
    worker.terminate = () => {
      worker.ended = true;
      Worker.prototype.terminate.call(worker);
    };
    worker.addEventListener("message", () => Object.assign(worker, { greeted: true }), { once: true });
    workers.push(worker);
    return worker;
  };
  return { client: sdk.createClient({ namespace, createWorker, ...options }), workers };
}

/** The URL of a module that runs `code` and then the real worker. */
function workerAfter(code) {
  const script = `${code};\nawait import("${location.origin}/dist/worker.js");`;
  return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

/** Code that blocks a worker as an endless loop does, but takes no processor time. */
const HANG = `Atomics.wait(new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer), 0, 0)`;

/** The OPFS folder of this page's namespace, as docs/internals/store-format.md describes it. */
async function storeFolder() {
  return ourFolder((await sha256(new TextEncoder().encode(JSON.stringify(namespace)))).slice(0, 32));
}

async function ourFolder(name) {
  const ours = await (await navigator.storage.getDirectory()).getDirectoryHandle("bbwt", { create: true });
  return ours.getDirectoryHandle(name, { create: true });
}

/** The result of an IndexedDB request. */
function requested(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

Object.assign(window, {
  sdk,
  core,
  namespace,
  client: sdk.createClient({ namespace }),
  HANG,
  drain,
  failure,
  latin,
  manualStream,
  noise,
  prose,
  requested,
  scan,
  sha256,
  sleep,
  storeFolder,
  until,
  watchedClient,
  workerAfter,
  filesOnDisk: async () => Array.fromAsync((await storeFolder()).keys()),
  scratchOnDisk: async () => Array.fromAsync((await ourFolder("scratch")).keys()),
  storedText: async (name) => (await window.client.store.open(name)).text(),
});
