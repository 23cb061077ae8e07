import { type SequenceIndex, type SequencePatternHit, type SequenceQuery, type TextIndex, toBed } from "bbwt";
import type { Run } from "../arguments.ts";
import { UsageError } from "../failures.ts";
import { type Content, print } from "../io/descriptors.ts";
import { printable } from "../io/terminal.ts";
import { refuseOptions } from "../options.ts";
import { blamePattern, fileAsPattern, readPatterns, typedPatterns } from "./patterns.ts";
import { batchesOf, linesOf, openIndex, queryOf, recordOf } from "./queries.ts";

const HITS_AT_ONCE = 4096;
const OF_SEQUENCES = [
  "both-strands",
  "iupac",
  "mismatches",
  "exact-end",
  "pam",
  "count-by",
  "bed",
  "matched",
  "columns",
] as const;

/** The mark that may end a guide, which its PAM takes the place of. */
const END_MARK = /-?\s*3['′’]\s*$/;

interface Question {
  readonly texts: string[];
  readonly labels: string[];
  readonly query: SequenceQuery;
}

export async function search(run: Run): Promise<void> {
  const { flags } = run;
  let patterns = typedPatterns(run);
  if (patterns.length === 0 && !flags.patterns)
    throw new UsageError("Give an INDEX, and a PATTERN or --patterns FILE.");
  if (flags.count) refuseOptions(flags, ["count-by", "bed", "matched", "limit"], "cannot go with --count");
  if (flags["count-by"]) refuseOptions(flags, ["bed", "matched", "limit"], "cannot go with --count-by");
  const query = queryOf(flags);

  const [index, ...inputs] = await openIndex(run, flags.patterns);
  if (!("names" in index)) refuseOptions(flags, OF_SEQUENCES, "needs an index of sequences");
  const alphabet = "names" in index ? (index.nucleotides ? "nucleotides" : "letters") : "text";
  if (alphabet === "letters") refuseOptions(flags, ["pam"], "needs an index of nucleotides");
  for (const input of inputs) patterns = patterns.concat(await readPatterns(run, input, alphabet));

  const texts = patterns.map(({ text }) => (flags.pam ? text.replace(END_MARK, "") + flags.pam : text));
  for (const [at, pattern] of patterns.entries()) {
    if (!pattern.namesFile) continue;
    if ((await index.count(texts[at], query).catch(blamePattern([pattern]))) === 0)
      throw fileAsPattern(pattern);
  }
  const labels = patterns.map(({ label }) => printable(label));
  await print(await answer(run, index, { texts, labels, query }).catch(blamePattern(patterns)));
}

async function answer(run: Run, index: TextIndex | SequenceIndex, question: Question): Promise<Content> {
  const { flags, job } = run;
  const { texts, labels } = question;
  const options = { ...job, ...question.query, limit: flags.limit };
  if (flags.count) {
    const counts = await index.countAll(texts, options);
    return linesOf(counts.entries(), ([pattern, count]) => `${labels[pattern]}\t${count}`);
  }
  if (!("names" in index)) {
    return linesOf(
      await index.locateAll(texts, options),
      ({ pattern, offset }) => `${labels[pattern]}\t${offset}`,
    );
  }
  const by = flags["count-by"] as "sample" | "record" | undefined;
  if (!by) return hitLines(run, index, await index.locateAll(texts, options), question);
  return linesOf(await index.countBy(texts, by, options), ({ pattern, group, name, count }) => {
    const sample = by === "record" && index.samples.length > 1 ? `\t${printable(index.sampleOf(group))}` : "";
    return `${labels[pattern]}\t${recordOf({ name, sequence: group })}\t${count}${sample}`;
  });
}

/** The matched letters follow a hit's own columns, and its sample is the last. */
async function* hitLines(
  { flags }: Run,
  index: SequenceIndex,
  hits: Iterable<SequencePatternHit>,
  { texts, labels, query }: Question,
): AsyncGenerator<string> {
  const sampleColumn = index.samples.length > 1;
  const plainLine = (hit: SequencePatternHit): string =>
    `${labels[hit.pattern]}\t${recordOf(hit)}\t${hit.strand}\t${hit.offset}${sampleColumn ? `\t${printable(hit.sample)}` : ""}\n`;
  const bedLines = (batch: SequencePatternHit[]): Promise<string> =>
    toBed(
      batch.map((hit, pattern) => ({ ...hit, pattern })),
      batch.map(({ pattern }) => labels[pattern]),
      { sampleColumn },
    ).text();

  for (const batch of batchesOf(hits, HITS_AT_ONCE)) {
    const text = flags.bed ? await bedLines(batch) : batch.map(plainLine).join("");
    if (!flags.matched) {
      yield text;
      continue;
    }
    const lines = text.split("\n");
    const matched = await Promise.all(
      batch.map((hit) => index.matchedLetters(texts[hit.pattern], hit, query)),
    );
    yield* linesOf(matched.entries(), ([at, letters]) => {
      const end = sampleColumn ? lines[at].lastIndexOf("\t") : lines[at].length;
      return `${lines[at].slice(0, end)}\t${printable(letters)}${lines[at].slice(end)}`;
    });
  }
}
