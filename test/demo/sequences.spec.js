import { rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { naiveEbwt } from "../support/naive.ts";
import { expect, file, HOSTILE, test } from "./fixtures.js";
import { countRuns, onDisk } from "./inputs.js";

const ebwtOf = (strings) => naiveEbwt(strings.map((string) => Buffer.from(string)));

test("gives the eBWT and the cais files of FASTA and gzipped FASTQ", async ({ app }) => {
  // A name ends at the first space.
  const name = HOSTILE.replaceAll(" ", "/");
  const fasta = file("genes.fa", `\ufeff>${name} gene\r\nGTAC\r\naacg\r\n\r\n>blank\r\n>two\r\nCGGCACACA`);
  const fastq = file("reads.fastq.gz", gzipSync("@r1\nACGTT\n+\nIIIII\n@r2\nACAC\n+\n@III\n"));
  await app.open("Sequences");
  await app.pick(fasta, fastq);

  const expected = ebwtOf(["GTACAACG", "CGGCACACA", "ACGTT", "ACAC"]);
  await expect(app.figure("Records")).toHaveText("5");
  await expect(app.figure("Letters")).toHaveText("26");
  await expect(app.figure("Runs")).toHaveText(String(countRuns(expected.bytes)));
  await expect(app.region("Records").locator(".name")).toHaveText([name, "blank", "two", "r1", "r2"]);
  await expect(app.page.locator("main img")).toHaveCount(0);
  expect(await app.download(app.button("Download the eBWT"))).toEqual({
    name: "collection.ebwt",
    bytes: Buffer.from(expected.bytes),
  });
  expect(await app.download(app.button("Download the rows"))).toEqual({
    name: "collection.ei",
    bytes: Buffer.from(Uint32Array.from(expected.rows).sort().buffer),
  });

  await app.page.getByLabel("Keep lower-case letters").check();
  await app.pick(fasta);
  await expect(app.figure("Records")).toHaveText("3");
  expect(await app.download(app.button("Download the eBWT"))).toEqual({
    name: "genes.ebwt",
    bytes: Buffer.from(ebwtOf(["GTACaacg", "CGGCACACA"]).bytes),
  });

  await app.pick(fasta, file("bare.txt", "ACGT\nGGT\n"), fastq);
  await expect(app.page.getByRole("alert")).toContainText(
    /bare.txt.* has no header.*line 1 .*put a line such as “>name” above each/,
  );
  await app.pick(file("collection.ebwt", expected.bytes));
  await expect(app.page.getByRole("alert")).toContainText("only an eBWT’s letters, as cais writes them");

  await app.pick(file(HOSTILE, "@r1\nACG\n+\nII\n"));
  await expect(app.job(`Transform ${HOSTILE}`).getByRole("alert")).toContainText(
    "has 3 letters and 2 qualities",
  );
  await expect(app.page.locator("main img")).toHaveCount(0);
});

test("pages through a million records, and reads the gzipped sample", async ({ app }) => {
  await app.open("Sequences");
  await app.pick(
    onDisk("many.fa", Array.from({ length: 1e6 }, (_, index) => `>r${index + 1}\nA\n`).join("")),
  );
  await expect(app.figure("Records")).toHaveText("1,000,000");
  const names = app.region("Records").locator(".name");
  await app.button("Next page").click();
  await expect(names.first()).toHaveText("r13");
  await app.page.getByLabel("Go to record").fill("999999");
  await expect(names).toHaveText(["r999999", "r1000000"]);

  await app.button("Gzipped reads").click();
  await expect(app.figure("Letters")).toHaveText("2,000,000");
  await expect(names.first()).toHaveText("read-1");
});

test("keeps a collection, adds to it, reopens it, and gives its FASTA back", async ({ app }) => {
  const { page } = app;
  const add = (...files) => page.getByLabel("Add files").setInputFiles(files);
  await app.open("Sequences");
  await page.getByLabel("whole header").check();
  const genes = onDisk("genes.fa", ">A/Lake Town/1\nGTACAACG\n");
  await app.pick(genes);
  await expect(app.figure("Records")).toHaveText("1");
  // A new option reads the file again. The collection outlasts a failure of that.
  rmSync(genes);
  await page.getByLabel("Keep lower-case letters").check();
  await expect(app.job("Transform genes.fa").getByRole("alert")).toContainText("cannot be read");
  await page.getByLabel("Keep lower-case letters").uncheck();
  await expect(app.job("Transform genes.fa")).toContainText("Failed");
  await add(file("more.fa", ">A/Lake City/2\nacac\n"));
  await expect(app.figure("Records")).toHaveText("2");
  await app.button("Keep it").click();
  await expect(app.region("Collection")).toContainText("Kept on this device as genes.ebwt");
  await expect(app.region("Choose sequences")).toContainText("Kept records stay as they are");

  await add(file("bad.fq", "@r\nACG\n+\nI\n"));
  await expect(app.job("Add bad.fq").getByRole("alert")).toContainText("3 letters and 1 qualit");
  await add(file("reads.fq.gz", gzipSync("@r1\nACGTT\n+\nIIIII\n")));
  await expect(app.figure("Records")).toHaveText("3");

  await page.reload();
  await page.getByRole("button", { name: "genes.ebwt" }).click();
  expect(await app.download(app.button("Download as FASTA"))).toEqual({
    name: "genes.fasta",
    bytes: Buffer.from(">A/Lake Town/1\nGTACAACG\n>A/Lake City/2\nACAC\n>r1\nACGTT\n"),
  });
  expect((await app.download(app.button("Download the eBWT"))).bytes).toEqual(
    Buffer.from(ebwtOf(["GTACAACG", "ACAC", "ACGTT"]).bytes),
  );

  await app.open("Search");
  await page.getByLabel("Stored file").selectOption("genes.ebwt");
  await app.button("Use it").click();
  await page.getByRole("searchbox").fill("GTACAA");
  await expect(page.locator(".hits .link")).toHaveText(["A/Lake Town/1"]);

  await app.open("Files");
  await expect(app.storedNames()).toHaveText(["genes.ebwt"]);
  await app.pick(file("copy", (await app.download(app.button("Download genes.ebwt"))).bytes));
  await app.act("Verify");
  await expect(app.job("Verify copy")).toContainText("The collection is whole: it holds 3 records");
});
