import { type Command, FILTER } from "../arguments.ts";
import type { OptionName } from "../options.ts";
import { amplicons } from "./amplicons.ts";
import { compress, decompress, ebwt, index, invert, transform } from "./convert.ts";
import { mems } from "./mems.ts";
import { extract, list } from "./records.ts";
import { search } from "./search.ts";
import { stats } from "./stats.ts";

const LISTS: OptionName[] = ["patterns", "columns"];
const STRANDS: OptionName[] = ["forward-only", "both-strands"];
const MATCHING: OptionName[] = ["no-iupac", "iupac", "mismatches", "exact-end", "ignore-case"];

export const commands: Record<string, Command> = {
  transform: {
    usage: "FILE -o OUT",
    help: "Writes the bijective Burrows-Wheeler transform (BBWT) of the file's bytes.",
    options: ["output", "force"],
    run: transform,
  },
  invert: {
    usage: "FILE -o OUT",
    help: "Undoes transform, or writes the records of an eBWT file as FASTA.",
    options: ["output", "force", "raw", "ebwt"],
    run: invert,
  },
  compress: {
    usage: "FILE -o OUT",
    help: "Compresses, in the format of the library's compress.",
    options: ["output", "force", "block-size"],
    run: compress,
  },
  decompress: {
    usage: "FILE -o OUT",
    help: "Undoes compress.",
    options: ["output", "force", "max-output-size"],
    run: decompress,
  },
  [FILTER]: {
    usage: "< FILE > OUT",
    help: "With no command, compresses standard input, as for tar -I bbwt.",
    options: ["decompress", "force", "block-size", "max-output-size"],
    run: (run) => (run.flags.decompress ? decompress(run) : compress(run)),
  },
  ebwt: {
    usage: "FILE... -o OUT",
    help: "Writes one eBWT file of FASTA, FASTQ and eBWT files.",
    options: ["output", "force", "cais", "keep-case", "whole-headers"],
    run: ebwt,
  },
  index: {
    usage: "FILE... -o OUT",
    help: "Indexes a text, or FASTA, FASTQ, eBWT and index files. Each file of sequences is a sample.",
    options: ["output", "force", "raw", "sequences", "circular", "keep-case", "whole-headers", "sample"],
    run: index,
  },
  search: {
    usage: "INDEX PATTERN...",
    help: "Prints a line for each hit: pattern, record and strand if there are records, and offset from 0.",
    options: [...LISTS, ...STRANDS, ...MATCHING, "pam", "limit", "count", "count-by", "bed", "matched"],
    run: search,
  },
  mems: {
    usage: "INDEX READS...",
    help: "Prints the longest matches of each read, gene or contig: read, start, end, count and hits.",
    options: ["min-length", "max-hits", ...STRANDS, "keep-case", "ignore-case"],
    run: mems,
  },
  amplicons: {
    usage: "INDEX FORWARD REVERSE",
    help: "Prints the products of a pair of primers as BED6.",
    options: [...LISTS, "max-length", ...MATCHING],
    run: amplicons,
  },
  list: {
    usage: "INDEX",
    help: "Prints each record's sample, name and length.",
    options: [],
    run: list,
  },
  extract: {
    usage: "INDEX [NAME[:START-END]...]",
    help: "Prints records as FASTA, or all of them. A region counts from 1, and includes its end.",
    options: ["sample", "reverse-complement"],
    run: extract,
  },
  stats: {
    usage: "FILE...",
    help: "Counts each file's Lyndon factors, and the runs in its BBWT and BWT.",
    options: ["json"],
    run: stats,
  },
};
