// The commands that get an index's records back.

import { type SequenceIndex, toFasta } from "bbwt";
import type { Run } from "../arguments.ts";
import { UsageError } from "../failures.ts";
import { print } from "../io/descriptors.ts";
import { chunksOf } from "../io/inputs.ts";
import { printable } from "../io/terminal.ts";
import { batchesOf, linesOf, openSequenceIndex } from "./queries.ts";

const LETTERS_AT_ONCE = 1 << 23;
/** What a request costs beside its letters. */
const LETTERS_PER_REGION = 512;

/** As in `samtools faidx`: either number may be missing, and may have commas. */
const REGION = /^(.*):(\d[\d,]*)?(?:-(\d[\d,]*)?)?$/s;

/** Letters of a record from `start` to before `end`, from 0. */
interface Region {
  readonly record: number;
  readonly start: number;
  readonly end: number;
  readonly header: string;
}

const nameOf = (index: SequenceIndex, record: number): string => index.names.at(record) || String(record);

export async function list(run: Run): Promise<void> {
  if (run.operands.length > 1) throw new UsageError("Give one INDEX.");
  const [index] = await openSequenceIndex(run);
  const lineOf = ([sequence, length]: [number, number]): string =>
    `${printable(index.sampleOf(sequence))}\t${printable(nameOf(index, sequence))}\t${length}`;
  await print(linesOf(index.lengths.entries(), lineOf));
}

export async function extract(run: Run): Promise<void> {
  const { operands, flags } = run;
  const [index] = await openSequenceIndex(run);
  const unknown = flags.sample?.find((sample) => ![...index.samples].includes(sample));
  if (unknown !== undefined) throw new UsageError(`There is no sample "${unknown}". See bbwt list.`);
  const records = recordsOf(index, flags.sample);
  const regions =
    operands.length > 1 ? namedRegions(index, records, operands.slice(1)) : wholeRecords(index, records);

  const strand = flags["reverse-complement"] ? "-" : "+";
  for (const batch of batchesOf(
    regions,
    LETTERS_AT_ONCE,
    ({ start, end }) => end - start + LETTERS_PER_REGION,
  )) {
    const letters = await Promise.all(
      batch.map(({ record, start, end }) => index.extract(record, start, end, { strand })),
    );
    // A pipe gets the names as they are, and a terminal no escape that it would obey.
    const headers = batch.map(
      ({ header }) => (process.stdout.isTTY ? printable(header) : header) + (strand === "-" ? "/rc" : ""),
    );
    await print(chunksOf(toFasta(letters, headers)));
  }
}

function* recordsOf(index: SequenceIndex, samples: string[] | undefined): Generator<number> {
  const wanted = new Set(samples);
  for (const record of index.lengths.keys()) if (!samples || wanted.has(index.sampleOf(record))) yield record;
}

function* wholeRecords(index: SequenceIndex, records: Iterable<number>): Generator<Region> {
  for (const record of records)
    yield { record, start: 0, end: index.lengths[record], header: nameOf(index, record) };
}

/** Checks them all before any is printed. A name that looks like a region is a name first. */
function namedRegions(index: SequenceIndex, records: Iterable<number>, operands: string[]): Region[] {
  const names = operands.flatMap((operand) => [operand, REGION.exec(operand)?.[1] ?? operand]);
  const bearers = new Map(names.map((name): [string, number[]] => [name, []]));
  for (const record of records) {
    const found = bearers.get(nameOf(index, record));
    if (found && found.length < 2) found.push(record);
  }
  return operands.map((header) => {
    const [, name = header, from, to] = bearers.get(header)?.length ? [] : (REGION.exec(header) ?? []);
    const [record, other] = bearers.get(name) ?? [];
    if (record === undefined) throw new UsageError(`No record is named "${name}". See bbwt list.`);
    if (other !== undefined) {
      const advice = index.sampleOf(record) === index.sampleOf(other) ? "" : " Choose one with --sample.";
      throw new UsageError(`Several records are named "${name}".${advice}`);
    }
    const length = index.lengths[record];
    const [first, last] = [from ?? "1", to ?? `${length}`].map((number) =>
      Number(number.replaceAll(",", "")),
    );
    if ((from ?? to) !== undefined && (first < 1 || first > Math.min(last, length))) {
      throw new UsageError(
        `"${header}" is no region: they count from 1, and "${name}" has ${length} letters.`,
      );
    }
    const crossesOrigin = index.circular && last - first < length;
    return { record, start: first - 1, end: crossesOrigin ? last : Math.min(last, length), header };
  });
}
