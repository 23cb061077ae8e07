import { peakBytesPerSymbol } from "./peak-memory.ts";

/** The model's tables for the largest alphabet, and the pair counts of the test for noise. */
const TABLE_BYTES = 2 ** 21;

/**
 * The most that `encodeFrame` holds at once: the block, the room for its frame, and the transform.
 * A repeat's entry is smaller than what it saves the transform. The engine's tables of fixed size come on top.
 */
export function encodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((2 + peakBytesPerSymbol.bbwt) * blockLength);
}

/** The most that `decodeFrame` holds at once: the payload and the inverse transform, whose result is the block. */
export function decodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((1 + peakBytesPerSymbol.inverseBbwt) * blockLength);
}
