import { BbwtError } from "../../contract/errors.ts";
import type { WritingJobName } from "../../contract/jobs.ts";
import type { Bytes, CompressOptions, DecompressOptions, JobOptions, Source } from "../../contract/types.ts";
import { copyOf } from "../../memory/arrays.ts";
import { argumentsOf, type Session, type WritingOptions } from "../session.ts";
import { bytesOfChunk } from "../sources/stream-feed.ts";
import { StreamOutlet } from "../sources/stream-outlet.ts";

/**
 * The calls that give their result as a stream. It starts the work when it is first read, keeps pace
 * with its reader, fails with the call's error, and stops the work when it is cancelled.
 */
export interface Streams {
  /** The BBWT of the source. The first byte comes only once all of the source is sorted. */
  bbwt(source: Source, options?: JobOptions): ReadableStream<Bytes>;
  /** The inverse BBWT of the source. The first byte comes only once all of the source is read. */
  inverseBbwt(source: Source, options?: JobOptions): ReadableStream<Bytes>;
  /** The compressed source, block by block. Memory follows the block size. */
  compress(source: Source, options?: CompressOptions): ReadableStream<Bytes>;
  /** The decompressed source. Each block is checked before it goes out, and damaged or cut data fails the stream. */
  decompress(source: Source, options?: DecompressOptions): ReadableStream<Bytes>;
}

/** The two ends that `pipeThrough` takes. */
export interface StreamPair {
  /** The result. */
  readonly readable: ReadableStream<Bytes>;
  /** Takes the source, in buffers or views, which may be reused once they are written. */
  readonly writable: WritableStream<ArrayBufferLike | ArrayBufferView>;
}

/** The client's calls that work on streams. */
export interface Streaming {
  /** The calls that give their result as a stream. */
  readonly stream: Streams;
  /** `stream.compress` for `pipeThrough`, like the browser's `CompressionStream`. */
  compressionStream(options?: CompressOptions): StreamPair;
  /** `stream.decompress` for `pipeThrough`, like the browser's `DecompressionStream`. */
  decompressionStream(options?: DecompressOptions): StreamPair;
}

/** How much can be written to a pair before anything is read from it. */
const WRITE_AHEAD_BYTES = 1 << 16;

export function createStreaming(session: Session): Streaming {
  /** `onFailure` chooses the stream's error. No function in here may name the stream, which could then never be freed. */
  function streamOf(
    name: WritingJobName,
    source: Source,
    options: WritingOptions | undefined,
    onFailure = (error: unknown) => error,
  ): ReadableStream<Bytes> {
    const outlet = new StreamOutlet();
    const stream = outlet.open();
    session
      .call(options, async (call, send) => {
        const args = argumentsOf(name, "stream", send, source, options);
        await outlet.serve(call);
        await session.run(call, name, args);
      })
      .then(
        () => outlet.close(),
        (error: unknown) => outlet.fail(onFailure(error)),
      );
    return stream;
  }

  /** A failure at either end comes out at the other as the same error, as with a `TransformStream`. */
  function pairOf(name: WritingJobName, options: WritingOptions | undefined): StreamPair {
    const { readable: source, writable } = new TransformStream<ArrayBufferLike | ArrayBufferView, Bytes>(
      { transform: (chunk, controller) => controller.enqueue(copyOf(bytesOfChunk(chunk))) },
      undefined,
      { highWaterMark: WRITE_AHEAD_BYTES, size: (bytes) => bytes.length },
    );
    const readable = streamOf(name, source, options, (error) => {
      // A call with a wrong option never took its source.
      source.cancel(error).catch(() => {});
      // The source's own error is the cause of the call's.
      return error instanceof BbwtError && error.code === "io" && "cause" in error ? error.cause : error;
    });
    return { readable, writable };
  }

  return {
    stream: {
      bbwt: (source, options) => streamOf("bbwt", source, options),
      inverseBbwt: (source, options) => streamOf("inverseBbwt", source, options),
      compress: (source, options) => streamOf("compress", source, options),
      decompress: (source, options) => streamOf("decompress", source, options),
    },
    compressionStream: (options) => pairOf("compress", options),
    decompressionStream: (options) => pairOf("decompress", options),
  };
}
