import { checkOptional } from "../../contract/arguments.ts";
import type { SentSource } from "../../contract/protocol.ts";
import type { JobOptions, SequenceOptions, Sequences, Source } from "../../contract/types.ts";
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
  const openText = async (call: Call, file: SentSource) => (await load()).openTextIndex(session, call, file);
  const openSequences = async (call: Call, file: SentSource) =>
    (await load()).openSequenceIndex(session, call, file);
  return {
    index: (source, options) =>
      session.call(options, async (call, send) =>
        openText(call, { type: "bytes", bytes: await session.run(call, "index", [send.text(source)]) }),
      ),
    indexSequences: (sequences, options) =>
      session.call(options, async (call, send) => {
        checkOptional(options?.circular, "boolean", "options.circular");
        const sent = { ...sendSequences(send, sequences, options), circular: options?.circular };
        return openSequences(call, {
          type: "bytes",
          bytes: await session.run(call, "indexSequences", [sent]),
        });
      }),
    openIndex: (file, options) =>
      session.call(options, (call, send) => openText(call, send.fileOrName(file))),
    openSequenceIndex: (file, options) =>
      session.call(options, (call, send) => openSequences(call, send.fileOrName(file))),
  };
}
