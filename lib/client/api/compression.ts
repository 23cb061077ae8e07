import { blockSizeOf, maxOutputSizeOf, type OutputBound } from "../../contract/compression.ts";
import type { Bytes, CompressOptions, DecompressOptions, Source } from "../../contract/types.ts";
import type { Prepare, Session } from "../session.ts";

/** The client's calls that compress and decompress, and give their result in memory. */
export interface Compression {
  /** Compresses the source, block by block. Later releases may give other bytes, and will still read these. */
  compress(source: Source, options?: CompressOptions): Promise<Bytes>;
  /** Restores what `compress` was given. Foreign or damaged data is `invalid-input`. */
  decompress(source: Source, options?: DecompressOptions): Promise<Bytes>;
}

export function compressArguments(source: Source, options: CompressOptions | undefined): Prepare<"compress"> {
  return (send) => [options?.blockSize === undefined ? undefined : blockSizeOf(options), send.file(source)];
}

/** Into the store or a stream, the default bound is `"proportional"`. */
export function decompressArguments(
  source: Source,
  options: DecompressOptions | undefined,
  fallback?: OutputBound,
): Prepare<"decompress"> {
  return (send) => [maxOutputSizeOf(options ?? {}, fallback), send.file(source)];
}

export function createCompression(session: Session): Compression {
  return {
    compress: async (source, options) =>
      (await session.job("compress", options, compressArguments(source, options))).bytes,
    decompress: async (source, options) =>
      (await session.job("decompress", options, decompressArguments(source, options))).bytes,
  };
}
