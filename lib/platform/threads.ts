// A worker thread of Node, Bun or Deno, as a Web Worker. Under jsdom the global `EventTarget` refuses Node's
// events, so both sides have an `addEventListener` of their own.

import type { Endpoint } from "comlink";
import { classOf } from "../contract/arguments.ts";
import { BbwtError } from "../contract/errors.ts";
import { reasonOf } from "../contract/failures.ts";
import { nodeProcess } from "./node.ts";

/** The `workerData` of our threads. In any other thread the worker's script does nothing. */
const THREAD_MARK = "bbwt worker";

type Listener = (event: object) => void;

/** Runs `script` on a new thread, which behaves as a Web Worker as far as the client uses one. */
export function startThread(node: NodeJS.Process, script: string): Worker {
  try {
    const { Worker: Thread } = node.getBuiltinModule("worker_threads");
    // The process's own flags, such as a loader's, would only slow the start.
    const thread = new Thread(script, { eval: true, execArgv: [], workerData: THREAD_MARK });
    const addEventListener = (type: string, listener: Listener): void => {
      const fail = (cause: unknown): void => listener({ message: reasonOf(cause), preventDefault() {} });
      if (type === "error") thread.on("error", fail).on("exit", () => fail("its thread ended"));
      else thread.on(type, (data) => listener({ data: inThisRealm(data) }));
    };
    return Object.assign(thread, { addEventListener }) as unknown as Worker;
  } catch (cause) {
    const message = `No worker thread can be started here (${reasonOf(cause)}). Allow them, or use "bbwt/core".`;
    throw new BbwtError("unsupported", message, { cause });
  }
}

/** The line to the client, if this is a worker. Servers evaluate imports too, and a page must never expose jobs. */
export function findParent(): Endpoint | undefined {
  const { parentPort, workerData } = nodeProcess()?.getBuiltinModule("worker_threads") ?? {};
  if (!parentPort || workerData !== THREAD_MARK)
    return "WorkerGlobalScope" in globalThis ? (self as Endpoint) : undefined;
  return {
    postMessage: (message, transfer) => parentPort.postMessage(message, transfer as ArrayBuffer[]),
    addEventListener: (type, listener) => parentPort.on(type, (data) => (listener as Listener)({ data })),
    removeEventListener() {},
  };
}

/** A copy of a message. Test runners have arrays and objects of their own, and to their matchers Node's are not equal. */
function inThisRealm(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inThisRealm);
  if (classOf(value) === "Object")
    return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, inThisRealm(item)]));
  if (!ArrayBuffer.isView(value)) return value;
  const { buffer, byteOffset, length } = value as Uint8Array;
  return new globalThis[classOf(value) as "Uint8Array"](buffer, byteOffset, length);
}
