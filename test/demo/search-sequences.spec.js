import { randomDna, scanToBed } from "./dna.js";
import { dropOn, expect, file, HOSTILE, test } from "./fixtures.js";
import { labelled, partsOf, paste } from "./search-parts.js";

test("the index follows the switch between bytes, linear and circular records", async ({ app }) => {
  const { box, count, places, whereabouts, contexts } = partsOf(app);
  const name = HOSTILE.replaceAll(" ", "/");
  await app.open("Search");
  await app.pick(file("plasmids.fa", `>${name}\nTTCAAGA\nATTCCGAA\n>tiny\nACG\n`));
  await box.fill("gaattc");
  await expect(count).toHaveText("2 hits");
  await app.page.getByLabel("Any file").check();
  await expect(count).toHaveText("No hits");
  await app.button("Read it as sequences").click();
  await app.page.getByLabel("Both strands").uncheck();
  await expect(places).toHaveText([`${name} ${labelled(5)}`]);
  await expect(contexts).toHaveText(["TTCAAGAATTCCGAA"]);
  await expect(app.page.getByRole("img", { name: "A line with 1 hit in 15 letters" })).toBeVisible();

  await app.page.getByLabel("Circular sequences").check();
  await expect(whereabouts).toHaveText([`${name} offset 5`, `${name} offset 12across the origin`]);
  await expect(contexts).toHaveText(["TCAAGAATTCCGAA", "TTCCGAATTCAAGA"]);
  await expect(app.page.getByRole("img", { name: "A ring with 2 hits in 15 letters" })).toBeVisible();
  await expect(app.page.locator("main img")).toHaveCount(0);
  for (const [pasted, motif] of [
    ["CAAGA\r\nATTCC\r\n", "CAAGAATTCC"],
    [">motif 1\nAAGA\nATTCC\n", "AAGAATTCC"],
    ["        1 agaa\n       61 ttc c\n", "AGAATTCC"],
    ["5′-GAATTCC-3′\n", "GAATTCC"],
  ]) {
    await paste(box, pasted);
    await expect(contexts.locator("mark")).toHaveText([motif]);
  }

  await app.button("Save the index").click();
  await app.open("Files");
  await app.button("Open plasmids.fa.index").click();
  await expect(app.job("Open plasmids.fa.index")).toContainText("Done");
  await box.fill("GACGACG");
  await expect(places).toHaveText([`tiny ${labelled(2)}`]);
  await expect(contexts.locator("mark")).toHaveText(["GACGACG"]);
  await app.page.getByLabel("Sequences", { exact: true }).check();
  await expect(count).toHaveText("No hits");
  await app.page.getByLabel("Any file").check();
  await expect(app.page.getByRole("alert")).toContainText("This index is still of linear sequences");
});

test("searches both strands with codes and mismatches, for one pattern or a list", async ({ app }) => {
  const { page } = app;
  const { box, count, whereabouts } = partsOf(app);
  const dna = randomDna(3);
  const records = { one: dna(3000), two: dna(2000) };
  const downloadBed = async () => (await app.download(app.button("Download as BED"))).bytes.toString();
  await app.open("Search");
  await app.pick(file("dna.fa", `>one\n${records.one}\n>two\n${records.two}\n`));

  await expect(page.getByLabel("Both strands")).toBeChecked();
  // Unicode folds the case of ſ to S, which is a code.
  for (const stranger of "Qſ") {
    await box.fill(`GA${stranger}`);
    await expect(page.getByRole("alert")).toContainText(new RegExp(`${stranger}.* is no nucleotide code`));
  }
  await box.fill("N".repeat(17));
  await expect(page.getByRole("alert")).toContainText(/17 Ns, as a failed read would\. To find the Ns/);
  await page.getByLabel("IUPAC codes").uncheck();
  await box.fill("GARTNCAY");
  await app.button("Use IUPAC codes").click();
  await expect(page.getByLabel("IUPAC codes")).toBeChecked();
  await page.getByLabel("Mismatches").selectOption("Up to 1");
  const lines = scanToBed(records, "GARTNCAY", "GARTNCAY", 1);
  await expect(count).toHaveText(`${lines.length} hits`);
  await expect(whereabouts).toHaveText(
    lines.slice(0, 10).map((line) => {
      const [record, start, , , wrong, strand] = line.trim().split("\t");
      return `${record} ${labelled(Number(start))}${strand.replace("-", "−")} strand${wrong > 0 ? "1 mismatch" : ""}`;
    }),
  );
  expect(await downloadBed()).toBe(lines.join(""));

  await page.getByLabel("A list").check();
  const primers = { forward: "ACGTTGA", reverse: "TTRGGCAT", absent: "ACGTACGTACGTACGTAA" };
  const table = `\ufeffName,Sequence\r\n${Object.entries(primers).join("\r\n")}\r\n`;
  await dropOn(page.getByLabel("Both strands"), ["primers.csv", table]);
  const bed = Object.entries(primers).map(([name, pattern]) => scanToBed(records, name, pattern, 1));
  await expect(page.locator(".counts td.number")).toHaveText(bed.map(({ length }) => String(length)));
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await downloadBed()).toBe(bed.flat().join(""));
  await app.button("reverse").click();
  await expect(count).toHaveText(`${bed[1].length} hits`);
});

test("draws each strand's hits where they lie, and suits its settings to RNA and proteins", async ({
  app,
}) => {
  const { box, count } = partsOf(app);
  await app.open("Search");
  await app.page.getByLabel("Circular sequences").check();
  await app.pick(file("ring.fa", `>ring\n${"A".repeat(88)}GGCAG${"A".repeat(175)}CTGCC${"A".repeat(87)}\n`));
  await box.fill("GGCAG");
  await expect(count).toHaveText("2 hits");
  // A quarter of the way round is to the right of the centre, and three quarters to its left.
  const centreOf = (strand) =>
    app.page.locator(`.map .${strand}`).evaluate((path) => {
      const { x, y, width, height } = path.getBBox();
      return [x + width / 2, y + height / 2].map((value) => Math.round(value / 4) * 4 + 0);
    });
  await expect.poll(() => centreOf("forward")).toEqual([100, 0]);
  expect(await centreOf("reverse")).toEqual([-84, 0]);

  await app.pick(file("rna.fa", ">rna\nGGUUCAAAAA\n"));
  await box.fill("GTTCA");
  await expect(partsOf(app).whereabouts).toHaveText(["rna offset 1+ strand"]);

  await app.pick(file("protein.fa", ">insulin\nGIVEQCCTSICSLYQLENYCN\n"));
  await box.fill("LENY");
  await expect(count).toHaveText("1 hit");
  await expect(app.page.getByLabel("Both strands")).not.toBeChecked();
});

test("shows a sheet as it was understood, and takes corrections to its columns", async ({ app }) => {
  const { page } = app;
  const letters = randomDna(4)(2000);
  const [a, b, c] = [100, 500, 900].map((start) => letters.slice(start, start + 18));
  const rows = page.locator(".counts tbody th");
  await app.open("Search");
  await app.pick(file("dna.fa", `>\n${letters}\n>clone 1\n${a}\n>clone 2\n${b}\n`));
  await page.getByLabel("A list").check();
  await page.getByLabel("Mismatches").selectOption("Up to 1");
  await page
    .getByLabel("Patterns", { exact: true })
    .fill(`Gene\tF\tR\tPurity\n#1\t${a}\t${b}\tStandard\n2\t${c}\tNA\tStandard\n`);
  await expect(rows).toHaveText([`#1 F ${a}`, `#1 R ${b}`, `2 F ${c}`]);
  await expect(page.getByRole("alert")).toHaveText(/^1 item left out:Line 3, 2 R: .*NA.* is a word/);
  const bed = (await app.download(app.button("Download as BED"))).bytes.toString();
  expect(
    bed
      .trim()
      .split("\n")
      .map((line) => line.split("\t", 4).join(" ")),
  ).toEqual([
    "record_1 100 118 #1_F",
    "clone_1 0 18 #1_F",
    "record_1 500 518 #1_R",
    "clone_2 0 18 #1_R",
    "record_1 900 918 2_F",
  ]);
  await expect(app.region("Records").locator(".name")).toHaveText(["record_1", "clone 1", "clone 2"]);

  await page.locator(".list-columns select").nth(2).selectOption("Ignored");
  await expect(rows).toHaveText([`#1 ${a}`, `2 ${c}`]);
  await expect(page.getByRole("alert")).toHaveCount(0);
});
