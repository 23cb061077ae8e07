import type { Operation } from "bbwt";
import { client } from "../client.ts";
import type { Conversion } from "../shelf/backends.ts";
import { blobOf, type Input, isOnDisk } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";

/** A call that a job will make, on so many bytes. */
export interface Need {
  operation: Operation;
  size: number;
}

/** For a browser that does not tell. */
const ASSUMED_DEVICE_GIB = 8;
/** The system and the other tabs need memory too. */
const USABLE_SHARE = 0.5;
/** About what compressed text grows by when it is unpacked. */
export const UNPACKING_RATIO = 4;

/** These calls refuse a longer input at once, so there is nothing to ask about it. */
const TAKES_ONE_TEXT = /^(store\.)?(bbwt|inverseBbwt|index)$/;
const MAX_TEXT_BYTES = 2 ** 32 - 2;

export async function needOfConversion(conversion: Conversion, size: number): Promise<Need> {
  return { operation: (await isOnDisk()) ? `store.${conversion}` : conversion, size };
}

/** For a call on FASTA or FASTQ files, whose estimate goes by their size without gzip. */
export async function needOfSequences(operation: Operation, inputs: Input[]): Promise<Need> {
  let size = 0;
  for (const input of inputs) {
    const [first, second] = new Uint8Array(await (await blobOf(input)).slice(0, 2).arrayBuffer());
    size += input.size * (first === 0x1f && second === 0x8b ? UNPACKING_RATIO : 1);
  }
  return { operation, size };
}

/** Why calls that are made one after another may not fit, or `undefined` if they should. */
export async function warningAbout(needs: Need[]): Promise<string | undefined> {
  if (needs.some(({ operation, size }) => TAKES_ONE_TEXT.test(operation) && size > MAX_TEXT_BYTES))
    return undefined;
  const estimates = await Promise.all(
    needs.map(({ operation, size }) => client.estimate(size, { operation })),
  );
  const memory = Math.max(0, ...estimates.map(({ memoryBytes }) => memoryBytes));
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
