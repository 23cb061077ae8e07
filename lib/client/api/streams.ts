import { BbwtError } from "../../contract/errors.ts";
import type { WritingJobName } from "../../contract/jobs.ts";
import type { Bytes, CompressOptions, DecompressOptions, JobOptions, Source } from "../../contract/types.ts";
import { copyOf } from "../../memory/arrays.ts";
import type { Prepare, Session } from "../session.ts";
import { bytesOfChunk } from "../sources/stream-feed.ts";
import { StreamOutlet } from "../sources/stream-outlet.ts";
import { compressArguments, decompressArguments } from "./compression.ts";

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

type OnFailure = (error: unknown) => unknown;

export function createStreaming(session: Session): Streaming {
  /** `onFailure` chooses the stream's error. No function in here may name the stream, which could then never be freed. */
  function streamOf<Name extends WritingJobName>(
    name: Name,
    options: JobOptions | undefined,
    prepare: Prepare<Name>,
    onFailure: OnFailure = (error) => error,
  ): ReadableStream<Bytes> {
    const outlet = new StreamOutlet();
    const stream = outlet.open();
    session.calls
      .run(options, async (call) => {
        const args = prepare(session.sender(call));
        await outlet.serve(call);
        await session.run(call, name, args);
      })
      .then(
        () => outlet.close(),
        (error: unknown) => outlet.fail(onFailure(error)),
      );
    return stream;
  }

  const compress = (source: Source, options?: CompressOptions, onFailure?: OnFailure) =>
    streamOf("compress", options, compressArguments(source, options), onFailure);
  const decompress = (source: Source, options?: DecompressOptions, onFailure?: OnFailure) =>
    streamOf("decompress", options, decompressArguments(source, options, "proportional"), onFailure);

  return {
    stream: {
      bbwt: (source, options) => streamOf("bbwt", options, (send) => [send.file(source)]),
      inverseBbwt: (source, options) => streamOf("inverseBbwt", options, (send) => [send.file(source)]),
      compress: (source, options) => compress(source, options),
      decompress: (source, options) => decompress(source, options),
    },
    compressionStream: (options) => pairOf((source, onFailure) => compress(source, options, onFailure)),
    decompressionStream: (options) => pairOf((source, onFailure) => decompress(source, options, onFailure)),
  };
}

/** A failure at either end comes out at the other as the same error, as with a `TransformStream`. */
function pairOf(
  start: (source: ReadableStream<Bytes>, onFailure: OnFailure) => ReadableStream<Bytes>,
): StreamPair {
  const { readable: source, writable } = new TransformStream<ArrayBufferLike | ArrayBufferView, Bytes>(
    { transform: (chunk, controller) => controller.enqueue(copyOf(bytesOfChunk(chunk))) },
    undefined,
    { highWaterMark: WRITE_AHEAD_BYTES, size: (bytes) => bytes.length },
  );
  const readable = start(source, (error) => {
    // A call with a wrong option never took its source.
    source.cancel(error).catch(() => {});
    // The only I/O of these calls is reading that source.
    return error instanceof BbwtError && error.code === "io" ? error.cause : error;
  });
  return { readable, writable };
}
