import { Arena } from "./arena.ts";
import { BINARY, SIGNATURES } from "./binary.generated.ts";
import * as javaScriptKernels from "./kernels.ts";
import type { Shape } from "./shape.ts";

export type Kernels = typeof javaScriptKernels;

type Fields = Record<string, unknown>;

const PAGE_BYTES = 1 << 16;
/** One short of 4 GiB, so that the end of every array is an address. */
const MAX_PAGES = (1 << 16) - 1;
/** Memory starts with the kernels' own scratch arrays, then a frame for arguments, then the arena. */
const FRAME_START = 2 * PAGE_BYTES;
const ARENA_START = 3 * PAGE_BYTES;
const OUTSIDE = Number.NaN;

/** `null` once compiling has failed: WebAssembly or its SIMD is missing, or a CSP forbids it. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    const letters = atob(BINARY);
    // `Uint8Array.from` would add 10 ms to each worker's start.
    return new WebAssembly.Module(new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at)));
  } catch {
    return null;
  }
}

/** The kernels as WebAssembly, with a memory of their own. */
export class Instance {
  readonly arena: Arena;
  /** Each runs as WebAssembly if all its arrays are in the arena, and otherwise as JavaScript, with the same result. */
  readonly kernels: Kernels;
  private readonly exports: Record<string, (...words: number[]) => number>;
  private readonly frame: Int32Array;
  private frameWords = 0;
  /** For each word of the frame that holds a number, the object and the field that it came from. */
  private readonly origins: ([Fields, string] | undefined)[] = [];

  /** An instance whose arena has `bytes`, or 4 GiB if that is less, unless the runtime refuses. */
  static start(bytes: number): Instance | undefined {
    if (compiled === undefined) compiled = compile();
    if (compiled === null) return undefined;
    try {
      const pages = Math.min(MAX_PAGES, Math.ceil((ARENA_START + bytes) / PAGE_BYTES));
      return new Instance(compiled, new WebAssembly.Memory({ initial: pages, maximum: pages }));
    } catch {
      return undefined;
    }
  }

  private constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.exports = new WebAssembly.Instance(module, { env: { memory } }).exports as Instance["exports"];
    this.frame = new Int32Array(memory.buffer, FRAME_START, PAGE_BYTES / 4);
    this.arena = new Arena(memory.buffer, ARENA_START);
    const entries = Object.entries(javaScriptKernels) as [string, (...args: unknown[]) => unknown][];
    const dispatchers = entries.map(([name, inJavaScript]) => [
      name,
      (...args: unknown[]) => {
        const call = this.call(name, args);
        return call ? call.result : inJavaScript(...args);
      },
    ]);
    this.kernels = Object.fromEntries(dispatchers) as Kernels;
  }

  /** The bytes that its arena can allocate. */
  get size(): number {
    return this.arena.buffer.byteLength - ARENA_START;
  }

  /** Runs a kernel, unless one of its arrays lies outside the arena. Numbers that it changes in an object are copied back. */
  call(name: string, args: unknown[]): { result: number } | undefined {
    this.frameWords = 0;
    const words = SIGNATURES[name].map((shape, i) => this.lower(args[i], shape));
    if (words.includes(OUTSIDE)) return undefined;
    const result = this.exports[name](...words);
    for (let word = 0; word < this.frameWords; word++) {
      const origin = this.origins[word];
      if (origin) origin[0][origin[1]] = this.frame[word];
    }
    return { result };
  }

  /** The word that stands for a value: a number itself, or an address. */
  private lower(value: unknown, shape: Shape): number {
    if (shape === "int") return value as number;
    if (shape === "array") {
      const array = value as ArrayBufferView;
      return array.byteLength === 0 || array.buffer === this.arena.buffer ? array.byteOffset : OUTSIDE;
    }
    const names = Object.keys(shape);
    const first = this.frameWords;
    this.frameWords += names.length;
    for (let i = 0; i < names.length; i++) {
      const word = this.lower((value as Fields)[names[i]], shape[names[i]]);
      if (Number.isNaN(word)) return OUTSIDE;
      this.frame[first + i] = word;
      this.origins[first + i] = shape[names[i]] === "int" ? [value as Fields, names[i]] : undefined;
    }
    return FRAME_START + 4 * first;
  }
}
