import { checkInteger } from "../../contract/arguments.ts";
import type { SentSource } from "../../contract/protocol.ts";
import { disposable } from "../disposal.ts";
import type { Session } from "../session.ts";
import type { Call } from "../workers/call.ts";
import { allTextHits, offsetsOf } from "./hit-lists.ts";
import { IndexHandle } from "./index-handle.ts";
import { queriesOf } from "./index-queries.ts";
import type { Pattern, SequenceQuery, TextIndex } from "./index-types.ts";
import { optionError, textMatchingOf } from "./matching.ts";
import { bytesOfQuery } from "./patterns.ts";

const asItIs = (pattern: Pattern): Pattern => pattern;

export async function openTextIndex(session: Session, call: Call, file: SentSource): Promise<TextIndex> {
  const handle = new IndexHandle(session, call);
  const { length, fileSize } = await handle.run(call, "openIndex", [file]);
  const queries = queriesOf(handle, textMatchingOf, asItIs, ({ hits }, from, to) =>
    offsetsOf(hits, from, to),
  );
  return disposable<TextIndex>({
    ...queries.methods,
    length,
    locateAll: (patterns, options) => queries.locateAll(patterns, options).then(allTextHits),
    matchingStatistics: (query, options) =>
      handle.query("matchingStatistics", options, () => {
        const matching = textMatchingOf((options ?? {}) as SequenceQuery);
        if (!matching.ignoreCase) return [bytesOfQuery(query), matching];
        throw optionError("ignoreCase", "The matching statistics of a text cannot take options.ignoreCase.");
      }),
    extract: (start, end, options) =>
      queries.extract(options, () => {
        checkInteger(start, "start", 0, length);
        checkInteger(end, "end", start, length);
        return [0, start, end];
      }),
    save: (name, options) => handle.save(name, "index", options),
    toBlob: (options) => handle.toBlob(fileSize, options),
  });
}
