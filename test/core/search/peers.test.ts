// Hit for hit against Debian's bowtie, bwa and seqkit, on a plasmid, a stretch of a human chromosome and 94 orchids.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { toBed } from "../../../lib/client/search/bed.ts";
import { allSequenceHits, ampliconsOf, memsOf } from "../../../lib/client/search/hit-lists.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { seeded } from "../../support/random.ts";
import { needsShared, readShared, sharedFolder } from "../../support/shared.ts";
import { otherStrand } from "./definitions.ts";
import { indexRecords, pack, queriesOf, utf8 } from "./scan.ts";

const folder = mkdtempSync(join(tmpdir(), "bbwt-search-"));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" });

const linesOf = (text: string) => text.split("\n").filter(Boolean);

/** Writes items as FASTA, each named by its number. */
function writeFasta(name: string, items: string[]) {
  writeFileSync(join(folder, name), items.map((item, number) => `>${number}\n${item}\n`).join(""));
  return name;
}

const recordsIn = (...files: string[]) =>
  files.flatMap((file) => {
    const text = new TextDecoder().decode(readShared(`data/sequences/${file}`));
    return text
      .split(/^>.*/m)
      .slice(1)
      .map((lines) => lines.replace(/\s/g, "").toUpperCase());
  });

/** Pieces of both strands, some across the origin, with up to two letters replaced by one of `letters`. */
function patternsIn(records: string[], letters: string) {
  const random = seeded(records.length);
  const patterns = Array.from({ length: 160 }, (_, number) => {
    const record = records[number % 2 ? random(records.length) : random(Math.min(2, records.length))];
    const start = number % 8 === 0 ? record.length - 5 : random(record.length - 30);
    const piece = [...`${record.slice(start, start + 30)}${record.slice(0, 30)}`.slice(0, 12 + random(18))];
    if (number % 3 === 0) {
      for (const [at, base] of piece.toReversed().entries()) piece[at] = "TGCA"["ACGT".indexOf(base)] ?? base;
    }
    for (let left = random(3); left > 0; left--)
      piece[random(piece.length)] = letters[random(letters.length)];
    return piece.join("");
  });
  return [
    "GAATTCGAATTC",
    ...patterns.filter((pattern) => [...pattern].every((letter) => `ACGT${letters}`.includes(letter))),
  ];
}

const NAMELESS = { nameOf: () => "", sampleOf: () => "" };

/** Our hits as the fields of a BED file. */
async function ourHits(index, patterns: string[], options) {
  const hits = finish(index.locate(queriesOf(patterns, { bothStrands: true, ...options })));
  const lengths = Uint32Array.from(patterns, ({ length }) => length);
  return linesOf(await toBed(allSequenceHits({ hits, lengths }, NAMELESS)).text()).map((line) =>
    line.split("\t"),
  );
}

/** The hits whose place holds only A, C, G and T, sorted. */
const comparable = (records: string[], hits: string[][]) =>
  hits
    .filter(([record, start, end]) => {
      const letters = records[Number(record)];
      return /^[ACGT]+$/.test(
        letters.slice(+start, +end) + letters.slice(0, Math.max(0, +end - letters.length)),
      );
    })
    .map((fields) => fields.join(" "))
    .sort();

/** The title of a peer's tests, which says why if they are skipped. */
function peer(name: string) {
  const isMissing = spawnSync(name, ["--help"]).error !== undefined && !process.env.CI;
  return {
    isSkipped: isMissing || !sharedFolder,
    title: `${name}${isMissing ? ` (skipped: needs ${name})` : needsShared}`,
  };
}

const [bowtie, bwa, seqkit] = ["bowtie", "bwa", "seqkit"].map(peer);

describe.skipIf(bowtie.isSkipped)(bowtie.title, { timeout: 60_000 }, () => {
  test("-v 0 to 3 -a finds the same places, with the same mismatches", async () => {
    const records = recordsIn("NC_005816.fna", "genomic-seq.fasta", "ls_orchid.fasta");
    const patterns = patternsIn(records, "ACGT");
    const index = indexRecords(records.map(utf8), false);
    run("bowtie-build", "-q", "--ftabchars", "6", writeFasta("records.fa", records), "records");
    for (const mismatches of [0, 1, 2, 3]) {
      const output = run(
        "bowtie",
        "-f",
        "-a",
        "-v",
        `${mismatches}`,
        "-x",
        "records",
        writeFasta("patterns.fa", patterns),
      );
      const theirs = linesOf(output).map((line) => {
        const [pattern, strand, record, offset, letters, , , changes] = line.split("\t");
        return [
          record,
          offset,
          `${+offset + letters.length}`,
          pattern,
          `${changes.split(">").length - 1}`,
          strand,
        ];
      });
      expect(theirs.length).toBeGreaterThan(100);
      expect(comparable(records, await ourHits(index, patterns, { mismatches }))).toEqual(
        comparable(records, theirs),
      );
    }
  });
});

describe.skipIf(bwa.isSkipped)(bwa.title, { timeout: 60_000 }, () => {
  test("fastmap finds the same matches, as often and in the same places", () => {
    // bwa replaces N at random, and joins its records. So these hold none, and no read comes near their ends.
    const records = recordsIn("NC_005816.fna", "genomic-seq.fasta", "ls_orchid.fasta").filter((letters) =>
      /^[ACGT]+$/.test(letters),
    );
    const random = seeded(19);
    const reads = Array.from({ length: 300 }, (_, number) => {
      const record = records[random(number % 2 ? records.length : 2)];
      const length = number % 50 === 0 ? 5000 : 150;
      const part = record.slice(100, -100).substr(random(record.length - 350), length);
      return (number % 3 ? part : otherStrand(part)).replace(/./g, (base) =>
        random(50) ? base : "ACGTN"[random(5)],
      );
    });
    run("bwa", "index", writeFasta("records.fa", records));
    let read = -1;
    const theirs = linesOf(
      run("bwa", "fastmap", "-l", "19", "-w", "20", "records.fa", writeFasta("reads.fa", reads)),
    ).flatMap((line) => {
      const [kind, start, end, count, ...places] = line.split("\t");
      if (kind === "SQ") read++;
      return kind === "EM" ? `${read} ${start} ${end} ${count} ${+count > 20 ? "" : places.sort()}` : [];
    });
    const settings = { minLength: 19, maxHits: 20, bothStrands: true, ignoreCase: false };
    const mems = finish(indexRecords(records.map(utf8), false).mems(pack(reads.map(utf8)), settings));
    const ours = Array.from(
      memsOf({ ...mems, names: pack([]) }, NAMELESS),
      ({ query, start, end, count, hits }) => {
        const places = hits.map(({ sequence, strand, offset }) => `${sequence}:${strand}${offset + 1}`);
        return `${query} ${start} ${end} ${count} ${count > 20 ? "" : places.sort()}`;
      },
    );
    expect(theirs.length).toBeGreaterThan(600);
    expect(ours).toEqual(theirs);
  });
});

describe.skipIf(seqkit.isSkipped)(seqkit.title, { timeout: 60_000 }, () => {
  test.each([
    ["", {}],
    ["--max-mismatch 2", { mismatches: 2 }],
  ])("amplicon --bed %s gives the same products", async (flags, options) => {
    const orchids = recordsIn("ls_orchid.fasta").filter((letters) => /^[ACGT]+$/.test(letters));
    const records = orchids.map((letters, number) => (number % 2 ? letters : otherStrand(letters)));
    // seqkit gives one product for each record and strand, and these have no more. It takes codes only without mismatches.
    const pairs = [
      ["CGTAACAAGGTTTCCGTAGG", flags ? "GCTGCGTTCTTCATCGATG" : "GSTGSGTTCTTCATCGATG"],
      [flags ? "CATCGATGAAGAACGCAGC" : "CATCGATGAAGAACSC", flags ? "CGCCTGACCTGGGGTCGCAT" : "YGACCTGRGGTC"],
    ];
    writeFileSync(
      join(folder, "pairs.tsv"),
      pairs.map((pair, number) => `${number}\t${pair.join("\t")}\n`).join(""),
    );
    const files = ["-p", "pairs.tsv", writeFasta("records.fa", records)];
    const output = run(
      "seqkit",
      "amplicon",
      "--bed",
      "-j",
      "1",
      ...flags.split(" ").filter(Boolean),
      ...files,
    );
    const theirs = linesOf(output).map((line) => {
      const [record, start, end, pair, , strand] = line.split("\t");
      // On the minus strand, seqkit counts from the other end.
      const { length } = records[Number(record)];
      const place = strand === "+" ? [start, end] : [length - +end, length - +start];
      return [record, ...place, pair, 0, strand].join("\t");
    });
    for (const strand of "+-")
      expect(theirs.filter((line) => line.endsWith(strand)).length).toBeGreaterThan(5);
    const primers = queriesOf(pairs.flat(), { bothStrands: true, iupac: true, ...options });
    const products = finish(indexRecords(records.map(utf8), false).amplicons(primers, 5000));
    expect(linesOf(await toBed(ampliconsOf(products, NAMELESS)).text()).sort()).toEqual(theirs.sort());
  });

  test.each([
    ["", "ACGT", {}],
    ["--degenerate", "RYKMSWBDHVN", { iupac: true }],
    ["--max-mismatch 2", "ACGT", { mismatches: 2 }],
    ["--circular", "ACGT", {}],
    ["--circular --degenerate", "RYKMSWBDHVN", { iupac: true }],
  ])("locate --bed %s gives the same lines", async (flags, letters, options) => {
    const records = recordsIn("NC_005816.fna", "ls_orchid.fasta").slice(0, 20);
    const patterns = patternsIn(records, letters);
    const files = ["-f", writeFasta("patterns.fa", patterns), writeFasta("records.fa", records)];
    const output = run("seqkit", "locate", "--bed", "-j", "1", ...flags.split(" ").filter(Boolean), ...files);
    const theirs = linesOf(output).map((line) => line.split("\t"));
    for (const strand of "+-")
      expect(theirs.filter((fields) => fields[5] === strand).length).toBeGreaterThan(20);
    const crossesOrigin = theirs.some(([record, , end]) => +end > records[Number(record)].length);
    expect(crossesOrigin).toBe(flags.includes("circular"));
    const ours = await ourHits(
      indexRecords(records.map(utf8), flags.includes("circular")),
      patterns,
      options,
    );
    // seqkit's score is always 0.
    expect(
      comparable(
        records,
        ours.map((fields) => fields.with(4, "0")),
      ),
    ).toEqual(comparable(records, theirs));
  });
});
