// Reading and writing open descriptors. `process.stdin` and `process.stdout` serve only terminals, pipes and
// stream sockets: for a block device or a datagram socket they are dummies, and into a file they drop a short write.

import { fstatSync, read, write } from "node:fs";
import { Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { failOn } from "../failures.ts";
import { clearProgress } from "./terminal.ts";

export type Content = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export const readAt = promisify(read);
const writeSome = promisify(write);

const READ_BYTES = 1 << 20;
const WRITE_BYTES = 1 << 24;
/** Each write is one datagram, and macOS takes no larger one by default. */
const DATAGRAM_BYTES = 2048;
const RETRY_MS = 1;

/** Another program may have left the descriptor non-blocking, and Node cannot wait on any kind of it. */
async function whenReady<T>(attempt: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await setTimeout(RETRY_MS);
    }
  }
}

/** The rest of what a descriptor gives. */
export async function* readDescriptor(descriptor: number): AsyncGenerator<Uint8Array> {
  if (descriptor === 0 && process.stdin instanceof Socket) return yield* process.stdin;
  const buffer = new Uint8Array(READ_BYTES);
  for (;;) {
    const { bytesRead } = await whenReady(() => readAt(descriptor, buffer, 0, READ_BYTES, null));
    if (bytesRead === 0) return;
    yield buffer.slice(0, bytesRead);
  }
}

/** Writes every byte, at the reader's pace. A failure to write is told under `name`. */
export async function writeDescriptor(descriptor: number, content: Content, name: string): Promise<void> {
  const writeChunk = writerOf(descriptor);
  for await (const chunk of content) {
    await writeChunk(typeof chunk === "string" ? Buffer.from(chunk) : chunk).catch(failOn(name));
  }
}

function writerOf(descriptor: number): (bytes: Uint8Array) => Promise<void> {
  const { stdout } = process;
  if (descriptor === 1 && stdout instanceof Socket) {
    return (bytes) =>
      new Promise((resolve, reject) => {
        if (stdout.isTTY) clearProgress();
        stdout.write(bytes, (error) => (error ? reject(error) : resolve()));
      });
  }
  const most = fstatSync(descriptor).isSocket() ? DATAGRAM_BYTES : WRITE_BYTES;
  return async (bytes) => {
    for (let at = 0; at < bytes.length; ) {
      const length = Math.min(most, bytes.length - at);
      at += (await whenReady(() => writeSome(descriptor, bytes, at, length))).bytesWritten;
    }
  };
}

export function print(content: Content): Promise<void> {
  return writeDescriptor(1, content, "standard output");
}
