import { blockSizeOf, maxOutputSizeOf } from "../../contract/compression.ts";
import type { CompressSettings, DecompressSettings } from "../../contract/protocol.ts";
import type { Bytes, CompressOptions, DecompressOptions, Source } from "../../contract/types.ts";
import type { Session } from "../workers/session.ts";

/** The client's calls that compress and decompress, and give their result in memory. */
export interface Compression {
  /** Compresses the source, block by block. Later releases may give other bytes, and will still read these. */
  compress(source: Source, options?: CompressOptions): Promise<Bytes>;
  /** Restores what `compress` was given. Foreign or damaged data is `invalid-input`. */
  decompress(source: Source, options?: DecompressOptions): Promise<Bytes>;
}

export function compressSettings(options: CompressOptions | undefined): CompressSettings {
  return { blockSize: blockSizeOf(options ?? {}) };
}

export function decompressSettings(
  options: DecompressOptions | undefined,
  limit?: number,
): DecompressSettings {
  return { maxOutputSize: maxOutputSizeOf(options ?? {}, limit) };
}

export function createCompression(session: Session): Compression {
  return {
    compress: (source, options) =>
      session.job("compress", options, (send) => [compressSettings(options), send.file(source)]),
    decompress: (source, options) =>
      session.job("decompress", options, (send) => [decompressSettings(options), send.file(source)]),
  };
}
