import { BytesList, StringList } from "../../contract/lists.ts";
import type { NamedSequences } from "../../contract/results.ts";
import type { JobOptions, SequenceOptions, Sequences, Source } from "../../contract/types.ts";
import type { FileIdentity } from "../../formats/identify.ts";
import type { Session } from "../session.ts";
import { sendSequences } from "../sources/sequences.ts";
import type { LoadOnDemand } from "./search.ts";

/** The client's calls that read a file and transform nothing. */
export interface Reading {
  /** The records of a collection, and their names. */
  readSequences(sequences: Sequences, options?: SequenceOptions): Promise<NamedSequences>;
  /** What a source holds, by its first 64 KiB. It waits for no other call. A stream is cancelled after those. */
  identify(source: Source, options?: JobOptions): Promise<FileIdentity>;
}

export function createReading(session: Session, load: LoadOnDemand): Reading {
  return {
    readSequences: (sequences, options) =>
      session
        .job("readSequences", options, (send) => [sendSequences(send, sequences, options)])
        .then((read) => ({ sequences: new BytesList(read.sequences), names: new StringList(read.names) })),

    identify: (source, options) =>
      session.calls.run(options, async (call) => {
        const sent = session.sender(call).file(source);
        return (await load()).identify(call, sent);
      }),
  };
}
