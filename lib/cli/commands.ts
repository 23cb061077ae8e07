import { type JobOptions, type SequenceOptions, toCaisFiles, toEbwtFile, toFasta } from "bbwt";
import { type Command, type Flags, type Run, refuseOptions } from "./arguments.ts";
import { UsageError } from "./failures.ts";
import { blame, type Input, openInputs } from "./inputs.ts";
import { type Content, chunksOf, openOutput } from "./outputs.ts";
import { search } from "./search.ts";
import { stats } from "./stats.ts";

/** Makes the content of an output. `source` is that of the first input. */
type Convert = (source: Input["source"], job: JobOptions, inputs: Input[]) => Content | Promise<Content>;

/** Writes what `convert` makes of the operands. As in gzip, standard input goes to standard output by default. */
async function write(
  run: Run,
  convert: Convert,
  { isBinary = true, takesSeveral = false } = {},
): Promise<void> {
  const { operands, flags } = run;
  if (operands.length > 1 && !takesSeveral)
    throw new UsageError("Give one FILE, and name the output with -o.");
  const path = flags.output ?? (operands.every((operand) => operand === "-") ? "-" : undefined);
  if (path === undefined) throw new UsageError("Name the output with -o OUT, or -o - for standard output.");
  const inputs = await openInputs(operands);
  if (path === "-" && isBinary && process.stdout.isTTY && !flags.force) {
    throw new UsageError("Binary data is not written to a terminal. Pass -o OUT, or --force.");
  }

  const output = await openOutput(path, inputs, flags);
  const job = { ...run.job, sizeHint: inputs.reduce((sum, { stats }) => sum + stats.size, 0) || undefined };
  try {
    await output.write(await convert(inputs[0].source, job, inputs));
  } catch (error) {
    throw inputs.length === 1 ? blame(inputs[0])(error as Error) : error;
  }
  output.finish();
}

const sourcesOf = (inputs: Input[]): Input["source"][] => inputs.map(({ source }) => source);

function sequenceOptions(flags: Flags, job: JobOptions): SequenceOptions {
  return { ...job, keepCase: flags["keep-case"], names: flags["whole-headers"] ? "header" : "word" };
}

function invert(run: Run): Promise<void> {
  const { client, flags } = run;
  const toRecords: Convert = async (source, job) => {
    const ebwt = await client.openEbwt(source, job);
    return chunksOf(toFasta(await client.inverseEbwt(ebwt, run.job), ebwt.names));
  };
  return write(run, flags.ebwt ? toRecords : client.stream.inverseBbwt, { isBinary: false });
}

async function ebwt(run: Run): Promise<void> {
  const { client, operands, flags } = run;
  const transform = (inputs: Input[], job: JobOptions) =>
    client.ebwt(sourcesOf(inputs), sequenceOptions(flags, job));
  if (!flags.cais) {
    const toFile: Convert = async (_, job, inputs) => chunksOf(toEbwtFile(await transform(inputs, job)));
    return write(run, toFile, { takesSeveral: true });
  }

  if ((flags.output ?? "-") === "-")
    throw new UsageError("--cais writes OUT.ebwt and OUT.ei, so it needs -o OUT.");
  const inputs = await openInputs(operands);
  const bytesOutput = await openOutput(`${flags.output}.ebwt`, inputs, flags);
  const rowsOutput = await openOutput(`${flags.output}.ei`, inputs, flags);
  const files = toCaisFiles(await transform(inputs, run.job));
  await bytesOutput.write([files.ebwt]);
  await rowsOutput.write([files.ei]);
  bytesOutput.finish();
  rowsOutput.finish();
}

function index(run: Run): Promise<void> {
  const { client, flags } = run;
  const { circular, sequences = circular } = flags;
  if (!sequences) refuseOptions(flags, ["keep-case", "whole-headers"], "needs --sequences");
  const toFile: Convert = async (source, job, inputs) => {
    const built = sequences
      ? await client.indexSequences(sourcesOf(inputs), { ...sequenceOptions(flags, job), circular })
      : await client.index(source, job);
    const blob = await built.toBlob();
    built.close();
    return chunksOf(blob);
  };
  return write(run, toFile, { takesSeveral: sequences });
}

export const commands: Record<string, Command> = {
  transform: {
    usage: "FILE -o OUT",
    help: "Writes the bijective Burrows-Wheeler transform (BBWT) of the file's bytes.",
    options: ["output", "force"],
    run: (run) => write(run, run.client.stream.bbwt),
  },
  invert: {
    usage: "FILE -o OUT",
    help: "Undoes transform, or ebwt.",
    options: ["output", "force", "ebwt"],
    run: invert,
  },
  compress: {
    usage: "FILE -o OUT",
    help: "Compresses, in the format of the library's compress.",
    options: ["output", "force", "block-size"],
    run: (run) =>
      write(run, (source, job) =>
        run.client.stream.compress(source, { ...job, blockSize: run.flags["block-size"] }),
      ),
  },
  decompress: {
    usage: "FILE -o OUT",
    help: "Undoes compress.",
    options: ["output", "force"],
    run: (run) => write(run, run.client.stream.decompress, { isBinary: false }),
  },
  ebwt: {
    usage: "FILE... -o OUT",
    help: "Writes one eBWT file of FASTA, FASTQ and eBWT files.",
    options: ["output", "force", "cais", "keep-case", "whole-headers"],
    run: ebwt,
  },
  index: {
    usage: "FILE -o OUT",
    help: "Builds an index of a text, or of the records of one or more files.",
    options: ["output", "force", "sequences", "circular", "keep-case", "whole-headers"],
    run: index,
  },
  search: {
    usage: "INDEX PATTERN...",
    help: "Prints a line for each hit: pattern, record and strand if there are records, and offset from 0.",
    options: ["patterns", "both-strands", "iupac", "mismatches", "ignore-case", "count", "bed"],
    run: search,
  },
  stats: {
    usage: "FILE...",
    help: "Counts each file's Lyndon factors, and the runs in its BBWT and BWT.",
    options: ["json"],
    run: stats,
  },
};
