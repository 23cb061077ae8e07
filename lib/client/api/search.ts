import { checkOptional } from "../../contract/arguments.ts";
import type { SentSource } from "../../contract/protocol.ts";
import type { JobOptions, SequenceOptions, Sequences, Source } from "../../contract/types.ts";
import type { IndexHandle } from "../search/index-handle.ts";
import type { SequenceIndex, TextIndex } from "../search/index-types.ts";
import type { Session } from "../session.ts";
import { sendSequences } from "../sources/sequences.ts";
import type { Call } from "../workers/call.ts";

export type LoadOnDemand = () => Promise<typeof import("../on-demand.ts")>;

/** The options of `indexSequences`. */
export interface IndexSequencesOptions extends SequenceOptions {
  /** Lets matches wrap round the end of a record, as in a plasmid. If not given, it is as in an index that comes first, or else off. */
  circular?: boolean | undefined;
}

/** The client's calls that make an index. Its queries answer while the client's other calls run. */
export interface Search {
  /** Indexes the source as one text. */
  index(source: Source, options?: JobOptions): Promise<TextIndex>;
  /** Indexes a collection, such as a FASTA or FASTQ file. */
  indexSequences(sequences: Sequences, options?: IndexSequencesOptions): Promise<SequenceIndex>;
  /** Opens a text index: a string is its name in the store, and any other source is its file. A damaged file, or another kind, is `invalid-input`. */
  openIndex(file: Source, options?: JobOptions): Promise<TextIndex>;
  /** Opens a sequence index, as `openIndex` opens a text index. */
  openSequenceIndex(file: Source, options?: JobOptions): Promise<SequenceIndex>;
}

export function createSearch(session: Session, load: LoadOnDemand): Search {
  /** A call that fails gives no index to close, so it closes its own. */
  const hold = async (call: Call): Promise<IndexHandle> => {
    const { IndexHandle } = await load();
    call.signal.throwIfAborted();
    const handle = new IndexHandle(session);
    call.signal.addEventListener("abort", () => handle.close());
    return handle;
  };

  const openText = async (call: Call, from: SentSource): Promise<TextIndex> => {
    const { createTextIndex } = await load();
    const handle = await hold(call);
    return createTextIndex(handle, await handle.run(call, "openIndex", [from]));
  };

  const openSequences = async (call: Call, from: SentSource): Promise<SequenceIndex> => {
    const { createSequenceIndex } = await load();
    const handle = await hold(call);
    return createSequenceIndex(handle, await handle.run(call, "openSequenceIndex", [from]));
  };

  return {
    index: (source, options) =>
      session.calls.run(options, async (call) => {
        const bytes = await session.run(call, "index", [session.sender(call).text(source)]);
        return openText(call, { type: "bytes", bytes });
      }),

    indexSequences: (sequences, options) =>
      session.calls.run(options, async (call) => {
        checkOptional(options?.circular, "boolean", "options.circular");
        const sent = sendSequences(session.sender(call), sequences, options);
        const bytes = await session.run(call, "indexSequences", [sent, options?.circular ?? undefined]);
        return openSequences(call, { type: "bytes", bytes });
      }),

    openIndex: (file, options) =>
      session.calls.run(options, (call) => openText(call, session.sender(call).fileOrName(file))),
    openSequenceIndex: (file, options) =>
      session.calls.run(options, (call) => openSequences(call, session.sender(call).fileOrName(file))),
  };
}
