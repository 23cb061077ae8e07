// The command's questions to an index.

import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { expectFailures, expectOutputs, inOwnFolders, shell, write } from "./shell.js";

inOwnFolders();

const GENE = "ACGGTCATTGCAAGTCCGATAGCTTAGGCATC";
const rows = (...lines) => lines.map((line) => `${line.replaceAll(" ", "\t")}\n`).join("");

test("searches a text", async () => {
  write("lines", "\ufeffnan\r\n\r\n@b\r\n");
  write("more", Buffer.from("\ufeffba\n", "utf16le"));
  write("western", Buffer.from("ba\nd\xe9j\xe0\n", "latin1"));
  write("ana", "");
  await expectOutputs({ "bbwt index fruit -o index": "" });
  await expectOutputs({
    "cat index | bbwt search - ana absent": "ana\t1\nana\t3\n",
    "bbwt search index $'a\\t\\e' A -i --patterns lines --patterns more --count": rows(
      "a\\t\\x1b 0",
      "A 3",
      "nan 1",
      "@b 0",
      "ba 1",
    ),
    "bbwt search index a n --limit 1 | cut -f1": "a\nn\n",
    "bbwt search index -c -- lines": "lines\t0\n",
  });
  await expectFailures(2, {
    "bbwt search index a --both-strands": /--both-strands needs an index of sequences/,
    "bbwt search index lines": /"lines" is a file.*--patterns/,
    "bbwt search index $'\\xe9'": /not UTF-8/,
  });
  await expectFailures(1, { "bbwt search index --patterns western": /western, line 2: .*not UTF-8/ });
});

test("searches sequences, with the library's defaults", async () => {
  write("guides.fa.gz", gzipSync(">guide one\r\nCAG\r\nGA\r\n"));
  write("table.csv", "Enzyme,Site,Scale\nEco RI,5'-GA[AT]TTC-3',Standard\n");
  await expectOutputs({ "bbwt index records.fa --circular -o index": "" });
  await expectOutputs({
    "bbwt search index AGGU": rows("AGGU one + 6", "AGGU two - 0"),
    "bbwt search index GRRAC --forward-only": rows("GRRAC two + 7"),
    "bbwt search index GRRAC --no-iupac": "",
    "bbwt search index --patterns table.csv --forward-only --bed": rows("one 0 6 Eco_RI 0 +"),
    "bbwt search index --patterns table.csv --columns ignored,pattern,name -c": rows("Standard 2"),
    "bbwt search index --patterns guides.fa.gz --mismatches 1 --matched": rows(
      "guide one + 5 CAGGt",
      "guide two - 0 CAGGt",
    ),
    "bbwt search index CAGGA --mismatches 1 --exact-end 1 -c": rows("CAGGA 0"),
    "bbwt search index GAATTA --pam NGG --mismatches 1 --bed --matched": rows("one 0 9 GAATTA 1 + GAATTcAGG"),
    "bbwt search index GAATTC --pam NGA --mismatches 1 -c": rows("GAATTC 0"),
  });
});

test("a bad pattern is a wrong call if it was typed, and bad data with its line if it was read", async () => {
  write("sites", "GAATTC\n\nG^AATTC\n");
  write("failed", `GAATTC\n${"N".repeat(17)}\n`);
  write("sheet", "a,GAATTCAG,GGTACCAG\nb,GAATTCAG,NA\n");
  await expectOutputs({ "bbwt index records.fa -o index": "" });
  await expectFailures(2, {
    "bbwt search index GAATTC MEEP": /"MEEP".*"E"/,
    "bbwt search index sites": /"sites" is a file.*--patterns/,
  });
  await expectFailures(1, {
    "bbwt search index --patterns /dev/null": /holds no patterns/,
    "bbwt search index GAATTC --patterns sites": /sites, line 3: "G\^AATTC" holds "\^"/,
    "bbwt search index GAATTC --patterns failed": /failed, line 2: .*17 Ns.*Pass --iupac .*--no-iupac/,
    "bbwt search index --patterns sheet": /sheet, line 2: b\/2: "NA".*--columns name,pattern,pattern/,
  });
});

test("an index has samples, grows, and gives its records back", async () => {
  write("more.fa.gz", gzipSync(">one\nTTGAATTC\n"));
  const grow = "printf '>a:1\\nGGG\\n' | bbwt index old - --sample piped -o index";
  await expectOutputs({ [`bbwt index records.fa ./more.fa.gz -o old && ${grow}`]: "" });
  await expectOutputs({
    "bbwt list index": rows("records one 10", "records two 10", "more one 8", "piped a:1 3"),
    "cat old | bbwt index - | bbwt list - | cut -f1": "records\nrecords\nmore\n",
    "bbwt search index GAATTC --forward-only --matched": rows(
      "GAATTC one + 0 GAATTC records",
      "GAATTC one + 2 GAATTC more",
    ),
    "bbwt search index GG --count-by sample": rows("GG records 3", "GG piped 2"),
    "bbwt search index GG --count-by record": rows("GG one 1 records", "GG two 2 records", "GG a:1 2 piped"),
    "bbwt extract index": ">one\nGAATTCAGGT\n>two\nACCTGCCGAA\n>one\nTTGAATTC\n>a:1\nGGG\n",
    "bbwt extract index two:2-4 two:9-1,000 two:8 a:1 a:1:-2":
      ">two:2-4\nCCT\n>two:9-1,000\nAA\n>two:8\nGAA\n>a:1\nGGG\n>a:1:-2\nGG\n",
    "bbwt extract index one:1-3 --sample more --reverse-complement": ">one:1-3/rc\nCAA\n",
  });
  await expectFailures(2, {
    "bbwt extract index two one": /Several records are named "one".*--sample/,
    "bbwt extract index three": /No record is named "three"/,
    "bbwt extract index two:0-4": /count from 1/,
  });
});

test("finds the products of primers", async () => {
  write("gene.fa", `>chr\nTT${GENE}TT\n`);
  write("pairs.tsv", "Gene\tF\tR\nx\tGATGCCTAAG\tACGGTCATTG\n");
  write("odd.tsv", "x\tGATGCCTAAG\tACGGTCATTG\ny\tGATGCCTAAG\t\nz\tGATGCCTAAG\t\n");
  await expectOutputs({ "bbwt index gene.fa -o index": "" });
  await expectOutputs({
    "bbwt amplicons index ACGGTCATTG GATGCCTAAG --patterns pairs.tsv": rows(
      "chr 2 34 ACGGTCATTG+GATGCCTAAG 0 +",
      "chr 2 34 x_F+x_R 0 -",
    ),
    "bbwt amplicons index ACGGTCATTG GATGCCTAAG --max-length 31": "",
  });
  await expectFailures(1, { "bbwt amplicons index --patterns odd.tsv": /odd.tsv, line 2: .*pair/ });
});

test("prints the longest matches of reads in their order, across batches and files", async () => {
  write("gene.fa", `>chr\nTT${GENE}TT\n`);
  const names = Array.from({ length: 5 }, (_, at) => `r${at}`);
  const letters = `N${GENE.slice(0, 20)}${"N".repeat(2_500_000)}`;
  write(
    "reads.fq.gz",
    gzipSync(names.map((name) => `@${name}\n${letters}\n+\n${"I".repeat(letters.length)}\n`).join("")),
  );
  await expectOutputs({ "bbwt index gene.fa -o index": "" });
  await expectOutputs({
    "printf '>last\\ngatgcctaagctatcggact\\n' | bbwt mems index reads.fq.gz -": rows(
      ...names.map((name) => `${name} 1 21 1 chr:+2`),
      "last 0 20 1 chr:-14",
    ),
    "bbwt mems index gene.fa --max-hits 0 --min-length 36": rows("chr 0 36 1"),
  });
  expect(await shell("printf '@r\\nAC\\n+\\nI' | bbwt mems index gene.fa -")).toEqual({
    status: 1,
    out: rows("chr 0 36 1 chr:+0"),
    error: expect.stringMatching(/^bbwt: standard input: .*line 4/),
  });
});
