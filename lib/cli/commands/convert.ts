// The commands that turn files into a file.

import {
  BbwtError,
  type Client,
  type FileIdentity,
  type JobOptions,
  type SequenceOptions,
  toCaisFiles,
  toEbwtFile,
  toFasta,
} from "bbwt";
import type { Run } from "../arguments.ts";
import { blame, UsageError } from "../failures.ts";
import type { Content } from "../io/descriptors.ts";
import { chunksOf, type Input, openInputs } from "../io/inputs.ts";
import { openOutput } from "../io/outputs.ts";
import { type Flags, refuseOptions } from "../options.ts";

type Convert = (inputs: Input[], job: JobOptions) => Content | Promise<Content>;

interface Conversion {
  isBinary?: boolean;
  takesSeveral?: boolean;
  ifForeign?: string | undefined;
}

/** Writes what `convert` makes of the operands. As in gzip, standard input goes to standard output by default. */
async function write(
  run: Run,
  convert: Convert,
  { isBinary = true, takesSeveral, ifForeign }: Conversion = {},
): Promise<void> {
  const { operands, flags } = run;
  if (operands.length > 1 && !takesSeveral)
    throw new UsageError("Give one FILE, and name the output with -o.");
  const path = flags.output ?? (operands.every((operand) => operand === "-") ? "-" : undefined);
  if (path === undefined) throw new UsageError("Name the output with -o OUT, or -o - for standard output.");
  const inputs = await openInputs(operands);
  const output = await openOutput(path, inputs, flags.force);
  if (isBinary && output.isTerminal && !flags.force) {
    throw new UsageError("Binary data is not written to a terminal. Pass -o OUT, or --force.");
  }

  const job = { ...run.job, sizeHint: inputs.reduce((sum, { stats }) => sum + stats.size, 0) || undefined };
  const work = async (): Promise<void> => output.write(await convert(inputs, job));
  await work().catch(blame(inputs, ifForeign));
  output.finish();
}

const sourcesOf = (inputs: Input[]): Input["source"][] => inputs.map(({ source }) => source);

function sequenceOptions(flags: Flags, job: JobOptions): SequenceOptions {
  return { ...job, keepCase: flags["keep-case"], names: flags["whole-headers"] ? "header" : "word" };
}

const DESCRIPTIONS: Record<FileIdentity["format"], string> = {
  fasta: "FASTA",
  fastq: "FASTQ",
  ebwt: "an eBWT file",
  index: "an index of a text",
  "sequence-index": "an index of sequences, which bbwt extract turns into FASTA",
  compressed: "compressed, which bbwt decompress undoes",
  other: "gzip that holds no sequences, which gunzip undoes",
};

/** Whether the input has one of the `wanted` formats. Otherwise it is plain bytes: any other known format is refused. */
async function hasFormat(client: Client, input: Input, wanted: FileIdentity["format"][]): Promise<boolean> {
  const { format, gzipped } = await client.identify(await input.head());
  if (wanted.includes(format)) return true;
  if (format === "other" && !gzipped) return false;
  throw new Error(`${input.name}: is ${DESCRIPTIONS[format]}. To take its bytes as they are, pass --raw.`);
}

/** An index of packed bytes would find nothing that they stand for. */
async function refuseArchive(client: Client, input: Input): Promise<void> {
  const error = await client
    .readSequences((await input.head()).subarray(0, 16))
    .catch((error: unknown) => error);
  if (!(error instanceof BbwtError && error.reason === "archive")) return;
  throw new Error(`${input.name}: is an archive. Unpack it, or pass --raw to take its bytes as they are.`);
}

export function transform(run: Run): Promise<void> {
  return write(run, ([{ source }], job) => run.client.stream.bbwt(source, job));
}

export function invert(run: Run): Promise<void> {
  const { client, flags } = run;
  if (flags.raw) refuseOptions(flags, ["ebwt"], "cannot go with --raw");
  const convert: Convert = async ([input], job) => {
    const isEbwt = flags.ebwt || (!flags.raw && (await hasFormat(client, input, ["ebwt"])));
    if (!isEbwt) return client.stream.inverseBbwt(input.source, job);
    const ebwt = await client.openEbwt(input.source, job);
    return chunksOf(toFasta(await client.inverseEbwt(ebwt, run.job), ebwt.names));
  };
  return write(run, convert, { isBinary: false, ifForeign: "is not an eBWT file. Make one with bbwt ebwt." });
}

export function compress(run: Run): Promise<void> {
  const blockSize = run.flags["block-size"];
  return write(run, ([{ source }], job) => run.client.stream.compress(source, { ...job, blockSize }));
}

export function decompress(run: Run): Promise<void> {
  const maxOutputSize = run.flags["max-output-size"];
  return write(run, ([{ source }], job) => run.client.stream.decompress(source, { ...job, maxOutputSize }), {
    isBinary: false,
    ifForeign: "is not bbwt compressed data. Pass a file that bbwt compress wrote.",
  });
}

export async function ebwt(run: Run): Promise<void> {
  const { client, operands, flags } = run;
  const build = (inputs: Input[], job: JobOptions) =>
    client.ebwt(sourcesOf(inputs), sequenceOptions(flags, job));
  if (!flags.cais) {
    return write(run, async (inputs, job) => chunksOf(toEbwtFile(await build(inputs, job))), {
      takesSeveral: true,
    });
  }

  if ((flags.output ?? "-") === "-")
    throw new UsageError("--cais writes OUT.ebwt and OUT.ei, so it needs -o OUT.");
  const inputs = await openInputs(operands);
  const bytesOutput = await openOutput(`${flags.output}.ebwt`, inputs, flags.force);
  const rowsOutput = await openOutput(`${flags.output}.ei`, inputs, flags.force);
  const files = toCaisFiles(await build(inputs, run.job).catch(blame(inputs)));
  await bytesOutput.write([files.ebwt]);
  await rowsOutput.write([files.ei]);
  bytesOutput.finish();
  rowsOutput.finish();
}

/** The names go to the last files, since an old index comes first. The library names the others. */
function withSamples(inputs: Input[], samples: string[] = []) {
  const unnamed = inputs.length - samples.length;
  if (unnamed < 0) throw new UsageError("--sample was given more often than there are files.");
  return inputs.map(({ source }, at) => (at < unnamed ? source : { sample: samples[at - unnamed], source }));
}

export function index(run: Run): Promise<void> {
  const { client, flags } = run;
  const { circular, raw } = flags;
  const ofSequences = ["sequences", "circular", "keep-case", "whole-headers", "sample"] as const;
  if (raw) refuseOptions(flags, ofSequences, "cannot go with --raw");
  const holdsSequences = async (inputs: Input[]): Promise<boolean> => {
    if (raw) return false;
    if (inputs.length > 1 || ofSequences.some((name) => flags[name])) return true;
    if (await hasFormat(client, inputs[0], ["fasta", "fastq", "ebwt", "sequence-index"])) return true;
    await refuseArchive(client, inputs[0]);
    return false;
  };
  const convert: Convert = async (inputs, job) => {
    const built = (await holdsSequences(inputs))
      ? await client.indexSequences(withSamples(inputs, flags.sample), {
          ...sequenceOptions(flags, job),
          circular,
        })
      : await client.index(inputs[0].source, job);
    const blob = await built.toBlob();
    built.close();
    return chunksOf(blob);
  };
  return write(run, convert, { takesSeveral: !raw });
}
