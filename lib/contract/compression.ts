// The options and bounds of compression, which the client needs without the codec.

import { boundOf, checkInteger } from "./arguments.ts";
import { checkOptions } from "./options.ts";

export const MIN_BLOCK_SIZE = 2 ** 10;
export const MAX_BLOCK_SIZE = 2 ** 29;
export const DEFAULT_BLOCK_SIZE = 2 ** 24;
/** The most that is decompressed into memory, unless the caller says otherwise. */
export const DEFAULT_MAX_OUTPUT_SIZE = 2 ** 31;

/**
 * The most bytes to decompress. `"proportional"`, the default into the store or a stream, refuses
 * only output that passes both `FREE_OUTPUT_SIZE` and `MAX_EXPANSION` times the input.
 */
export type OutputBound = number | "proportional";
export const FREE_OUTPUT_SIZE = 2 ** 36;
export const MAX_EXPANSION = 10_000;

export const HEADER_BYTES = 13;
export const FRAME_HEADER_BYTES = 25;
export const END_MARK_BYTES = 13;

/** The checked block size, or its default. */
export function blockSizeOf(options: { blockSize?: number | undefined }): number {
  checkOptions(options);
  const { blockSize = DEFAULT_BLOCK_SIZE } = options;
  checkInteger(blockSize, "options.blockSize", MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
  return blockSize;
}

/** The checked limit, or `fallback`. */
export function maxOutputSizeOf<Fallback extends OutputBound = number>(
  options: { maxOutputSize?: number | undefined },
  fallback?: Fallback,
): number | Fallback {
  checkOptions(options);
  const { maxOutputSize } = options;
  if (maxOutputSize === undefined) return fallback ?? DEFAULT_MAX_OUTPUT_SIZE;
  return boundOf(maxOutputSize, "options.maxOutputSize");
}

/** The size of the output when no block shrinks, which no input of `size` bytes exceeds. */
export function maxCompressedSize(size: number, blockSize: number = DEFAULT_BLOCK_SIZE): number {
  return HEADER_BYTES + size + FRAME_HEADER_BYTES * Math.ceil(size / blockSize) + END_MARK_BYTES;
}
