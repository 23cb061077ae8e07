import type { SequenceIndex, TextIndex } from "bbwt";
import { client } from "../client.ts";
import type { Need } from "../jobs/fit.ts";
import type { Watch } from "../jobs/job.ts";
import { formatOf } from "../shelf/formats.ts";
import { type Input, sourceOf } from "../shelf/shelf.ts";
import { asDamage } from "../text/problems.ts";

async function openerOf(input: Input): Promise<"openIndex" | "openSequenceIndex"> {
  return (await formatOf(input)) === "index" ? "openIndex" : "openSequenceIndex";
}

export async function needOfOpening(input: Input): Promise<Need> {
  return { operation: await openerOf(input), size: input.size };
}

/** Opens an index of either kind, stored or picked. */
export async function openIndexFile(input: Input, watch: Watch): Promise<TextIndex | SequenceIndex> {
  return client[await openerOf(input)](await sourceOf(input), watch).catch(asDamage(input.name));
}
