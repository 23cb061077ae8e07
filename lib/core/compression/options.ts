// The options that the core, the client and the store share. This file pulls in no codec.

import { checkInteger, checkObject } from "../../contract/arguments.ts";
import { DEFAULT_BLOCK_SIZE, DEFAULT_MAX_OUTPUT_SIZE, MAX_BLOCK_SIZE, MIN_BLOCK_SIZE } from "./sizes.ts";

/** The options of `compress`. */
export interface CompressOptions {
  /** Bytes per block, from 1 KiB to 512 MiB; 16 MiB if not given. Larger blocks compress better and need more memory. */
  blockSize?: number | undefined;
}

/** The options of `decompress`. */
export interface DecompressOptions {
  /** The most bytes to produce, or `Infinity`. More is `too-large`. Into memory, 2 GiB if not given. */
  maxOutputSize?: number | undefined;
}

/** The checked block size, or its default. */
export function blockSizeOf(options: CompressOptions): number {
  checkObject(options, "options");
  const { blockSize = DEFAULT_BLOCK_SIZE } = options;
  checkInteger(blockSize, "options.blockSize", MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
  return blockSize;
}

/** The checked limit, or `fallback`. */
export function maxOutputSizeOf(
  options: DecompressOptions,
  fallback: number = DEFAULT_MAX_OUTPUT_SIZE,
): number {
  checkObject(options, "options");
  const { maxOutputSize = fallback } = options;
  if (maxOutputSize !== Number.POSITIVE_INFINITY) checkInteger(maxOutputSize, "options.maxOutputSize");
  return maxOutputSize;
}
