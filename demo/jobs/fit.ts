import type { Operation } from "bbwt";
import { client } from "../client.ts";
import type { Conversion } from "../shelf/backends.ts";
import { isGzipped } from "../shelf/formats.ts";
import { blobOf, type Input, isOnDisk } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";

/** A call that a job will make, on so many bytes. */
export interface Need {
  operation: Operation;
  size: number;
}

export type Destination = "shelf" | "stream";

/** For a browser that does not tell. */
const ASSUMED_DEVICE_GIB = 8;
/** The system and the other tabs need memory too. The SDK plans for the same share. */
const USABLE_SHARE = 0.5;
/** About what compressed text grows by when it is unpacked. */
const UNPACKING_RATIO = 4;

/** These calls refuse a longer input at once, so there is nothing to ask about it. */
const TAKES_ONE_TEXT = /^(bbwt|inverseBbwt|stats|index)$/;
export const MAX_TEXT_BYTES = 2 ** 32 - 2;

export async function needOfConversion(
  conversion: Conversion,
  input: Input,
  to: Destination = "shelf",
): Promise<Need> {
  const size = conversion === "decompress" ? await unpackedSizeOf(input) : input.size;
  if (to === "stream") return { operation: `stream.${conversion}`, size };
  return { operation: (await isOnDisk()) ? `store.${conversion}` : conversion, size };
}

/** An archive that is cut short does not tell. */
async function unpackedSizeOf(input: Input): Promise<number> {
  return (await client.identify(await blobOf(input))).originalSize ?? input.size * UNPACKING_RATIO;
}

/** For a call on FASTA or FASTQ files, whose estimate goes by their size without gzip. */
export async function needOfSequences(operation: Operation, inputs: Input[]): Promise<Need> {
  let size = 0;
  for (const input of inputs) {
    size += input.size * ((await isGzipped(input)) ? UNPACKING_RATIO : 1);
  }
  return { operation, size };
}

/** What to tell of calls that are made one after another. */
export async function forecast(needs: Need[]): Promise<{ warning?: string; isSlower?: boolean }> {
  if (needs.some(({ operation, size }) => TAKES_ONE_TEXT.test(operation) && size > MAX_TEXT_BYTES)) return {};
  return {
    warning: await warningAbout(needs),
    isSlower: (await Promise.all(needs.map(isHindered))).includes(true),
  };
}

/** The memory that a call takes for its input, beyond what any call takes. */
async function memoryFor({ operation, size }: Need): Promise<number> {
  const [full, empty] = await Promise.all([size, 0].map((bytes) => client.estimate(bytes, { operation })));
  return full.memoryBytes - empty.memoryBytes;
}

/** Whether a call trades time for memory: by working in blocks or, to compress, with fewer workers. */
async function isHindered({ operation, size }: Need): Promise<boolean> {
  const { inBlocks, memoryBytes } = await client.estimate(size, { operation });
  if (!operation.includes("compress")) return inBlocks;
  const unhindered = await client.estimate(size, { operation, memoryLimit: Number.MAX_SAFE_INTEGER });
  return memoryBytes < unhindered.memoryBytes;
}

/** Why the calls may not fit, or `undefined` if they should. */
async function warningAbout(needs: Need[]): Promise<string | undefined> {
  const estimates = await Promise.all(
    needs.map(({ operation, size }) => client.estimate(size, { operation })),
  );
  const memory = Math.max(0, ...(await Promise.all(needs.map((need) => memoryFor(need)))));
  const storage = estimates.reduce((sum, { storageBytes }) => sum + storageBytes, 0);
  const warnings = [];

  const { deviceMemory } = navigator;
  if (memory > (deviceMemory ?? ASSUMED_DEVICE_GIB) * 2 ** 30 * USABLE_SHARE) {
    const device = deviceMemory
      ? `this device has about ${deviceMemory} GB in all`
      : "many devices cannot spare that";
    warnings.push(
      `It can take up to ${formatSize(memory)} of memory, and ${device}. If memory runs out, the tab may close.`,
    );
  }
  const free = storage > 0 ? await freeStorage() : undefined;
  if (free !== undefined && storage > free) {
    warnings.push(
      `It can take up to ${formatSize(storage)} of storage, and the browser offers ${formatSize(free)}.`,
    );
  }
  return warnings.length > 0 ? `This may not fit. ${warnings.join(" ")}` : undefined;
}

async function freeStorage(): Promise<number | undefined> {
  const { quota, usage = 0 } = await navigator.storage.estimate().catch((): StorageEstimate => ({}));
  return quota === undefined ? undefined : Math.max(0, quota - usage);
}
