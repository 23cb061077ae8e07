/**
 * Picks where each kernel runs. Inside `accelerate`, arrays are allocated in a WebAssembly memory for
 * as long as it has room, and a kernel whose arrays are all there runs as WebAssembly. Every other
 * call runs the same source as JavaScript, so no result depends on where it ran.
 */
import { allocate, release, withLender } from "../../memory/allocate.ts";
import * as portable from "../kernels/index.ts";
import { Machine } from "./machine.ts";

type Kernels = typeof portable;
type TypedArray = Uint8Array | Uint32Array | Int32Array;

/** A machine up to this size is kept for the next call, until the collector wants its memory. */
const KEEP_UP_TO_BYTES = 1 << 28;

let running: Machine | undefined;
let spare: WeakRef<Machine> | undefined;

function dispatchers(): Kernels {
  const entries = Object.entries(portable) as [string, (...args: unknown[]) => unknown][];
  const dispatching = entries.map(([name, kernel]) => [
    name,
    (...args: unknown[]) => {
      const call = running?.call(name, args);
      return call ? call.result : kernel(...args);
    },
  ]);
  return Object.fromEntries(dispatching) as Kernels;
}

export const kernels: Kernels = /* @__PURE__ */ dispatchers();

/** Moves arrays between ordinary memory and the memory where kernels run. */
export interface Border {
  /** The array, or a copy that kernels can reach. If `consume` is set, only the result may be used afterwards. */
  enter<T extends TypedArray>(array: T, consume: boolean): T;
  /** The array, or a copy with a buffer of its own, which is `target` if that is given. */
  leave<T extends TypedArray>(array: T, target?: TypedArray): T;
  /** The array as it is. It may be a view that keeps the whole memory alive. */
  expose<T extends TypedArray>(array: T): T;
}

/** Runs `work` with a WebAssembly memory of `bytes`, if there is one to be had and `bytes` is not 0. */
export function accelerate<R>(bytes: number, work: (border: Border) => R): R {
  const machine = bytes > 0 && !running ? takeMachine(bytes) : undefined;
  if (!machine) return work({ enter: same, leave: same, expose: same });
  const { arena } = machine;
  let isReusable = arena.buffer.byteLength <= KEEP_UP_TO_BYTES;
  const border: Border = {
    enter(array, consume) {
      const copy = copyOf(array);
      if (consume) release(array);
      return copy;
    },
    leave<T extends TypedArray>(array: T, target?: TypedArray) {
      if (!target) return array.buffer === arena.buffer ? withLender(undefined, () => copyOf(array)) : array;
      target.set(array);
      return target as T;
    },
    expose(array) {
      isReusable = false;
      return array;
    },
  };
  running = machine;
  try {
    return withLender(arena, () => work(border));
  } finally {
    running = undefined;
    arena.takeAllBack();
    if (isReusable) spare = new WeakRef(machine);
  }
}

function takeMachine(bytes: number): Machine | undefined {
  const kept = spare?.deref();
  spare = undefined;
  return kept && kept.arena.buffer.byteLength >= bytes ? kept : Machine.start(bytes);
}

function same<T>(array: T): T {
  return array;
}

function copyOf<T extends TypedArray>(array: T): T {
  const isSigned = array[Symbol.toStringTag] === "Int32Array";
  const type = array.BYTES_PER_ELEMENT === 1 ? Uint8Array : isSigned ? Int32Array : Uint32Array;
  const copy = allocate<TypedArray>(type, array.length);
  copy.set(array);
  return copy as T;
}
