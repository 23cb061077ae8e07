import { gzipSync } from "node:zlib";
import { mutated, otherStrand, randomDna } from "./dna.js";
import { dropOn, expect, FIREFOX_TOO, file, HOSTILE, test } from "./fixtures.js";
import { keyboardOf } from "./keyboard.js";
import { partsOf } from "./search-parts.js";

const dna = randomDna(5);
const GENE = dna(300);
const PROBE = GENE.slice(20, 44);
/** Ten Ns on each side stop a match where an insert ends. */
const flanked = (...inserts) => ["", ...inserts, dna(1400)].join("N".repeat(10));
const GENOMES = [
  file("whole.fa", `>chr\n${flanked(GENE)}\n`),
  file("snp.fasta.gz", gzipSync(`>chr\n${flanked(otherStrand(mutated(GENE, 100)))}\n`)),
  file("none.fa", `>chr\n${dna(500)}\n`),
];

const tableOf = (page) =>
  page
    .locator(".counts tr")
    .evaluateAll((rows) =>
      rows.map((row) =>
        Array.from(row.cells, (cell) => (cell.querySelector(".name") ?? cell).textContent).join(" "),
      ),
    );
const textOf = async (app, name) => (await app.download(app.button(name))).bytes.toString();
const unwrapped = (fasta) => fasta.replace(/(?<=\n[A-Z]+)\n/g, "");

async function openGenomes(app, mode) {
  await app.open("Search");
  await app.pick(...GENOMES);
  await app.page.getByLabel(mode, { exact: true }).check();
}

test("tells which sample holds which pattern, also after more are added", FIREFOX_TOO, async ({ app }) => {
  const { page } = app;
  await openGenomes(app, "A list");
  await page.getByLabel("Patterns", { exact: true }).fill(`=probe,${PROBE}\nallele,${GENE.slice(90, 110)}`);
  await expect
    .poll(() => tableOf(page))
    .toEqual(["Pattern Hits whole snp none", "=probe 2 1 1 0", "allele 1 1 0 0"]);

  await page.getByLabel("Add samples").setInputFiles(file("bad.fq", "@r\nACG\n+\nI\n"));
  await expect(app.job("Add bad.fq").getByRole("alert")).toContainText("3 letters and 1 qualit");
  const twice = `>chr\n${flanked(PROBE)}\n>plasmid\n${PROBE}\n`;
  await dropOn(
    page.locator("label", { hasText: "Add samples" }),
    ["none.fa", twice],
    [`${HOSTILE}.fa`, ">x\nACGT\n"],
  );
  await expect(app.region("Search")).toContainText("6 records in 5 samples");
  await app.button("Save the index").click();
  await expect(page.getByText("Saved on this device as")).toBeVisible();
  await expect.poll(() => tableOf(page)).toContain("=probe 4 1 1 0 2 0");
  await expect(page.locator("main img")).toHaveCount(0);
  expect(await textOf(app, "Download as TSV")).toBe(
    `Name\tPattern\tHits\twhole\tsnp\tnone\tnone-2\t${HOSTILE}\n'=probe\t${PROBE}\t4\t1\t1\t0\t2\t0\nallele\t${GENE.slice(90, 110)}\t1\t1\t0\t0\t0\t0\n`,
  );

  await page.reload();
  await page.getByRole("button", { name: ".index" }).click();
  await partsOf(app).box.fill(PROBE);
  await page.getByLabel("Split by").selectOption("Record");
  await expect.poll(() => tableOf(page)).toContain(`${PROBE} 4 1 1 0 1 1 0`);
  expect(await textOf(app, "Download as BED")).toContain(`chr\t266\t290\t${PROBE}\t0\t-\tsnp\n`);
  expect(await textOf(app, "Download snp_chr_267-290_rc.fasta")).toBe(
    `>chr:267-290/rc sample=snp\n${PROBE}\n`,
  );
  expect(await textOf(app, "Download none-2_plasmid.fasta")).toBe(`>plasmid sample=none-2\n${PROBE}\n`);
});

test("draws a gene's and reads' longest matches, by sample", async ({ app }) => {
  const { page } = app;
  const lanes = () => page.locator(".lanes svg").evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
  await openGenomes(app, "Gene or reads");
  await page.getByLabel("Gene or reads to match").fill(mutated(GENE, 200).replace(/.{60}/g, "$&\n"));
  // The second sample's own longest match lies within the first's, so only its pieces show it.
  await expect
    .poll(lanes)
    .toEqual(["whole: 0 to 200, 201 to 300, and 15 pieces", "snp: 201 to 300, and 14 pieces"]);
  const [lane, bar] = await Promise.all(
    [".lanes svg", ".lanes rect"].map((part) => page.locator(part).first().boundingBox()),
  );
  expect(bar.width / lane.width).toBeCloseTo(2 / 3, 1);
  await app.button("99 letters from 201").click();
  await expect(partsOf(app).whereabouts).toHaveText([
    "whole: chr offset 211+ strand99 letters",
    "snp: chr offset 10− strand99 letters",
  ]);

  const reads = [GENE.slice(80, 130), dna(50), ...Array(3).fill(otherStrand(GENE.slice(0, 40)))];
  const fastq = reads.map((read, at) => `@r${at}\n${read}\n+\n${"I".repeat(read.length)}\n`).join("");
  await dropOn(page.getByLabel("Both strands"), ["reads.fq", fastq]);
  await expect(page.locator(".query h3 .name")).toHaveText(["r0", "r1", "r2", "r3"]);
  await expect(app.region("r1")).toContainText("No match of 19 letters or more");
  await app.button("Next page of sequences").click();
  await expect.poll(lanes).toEqual(["whole: 0 to 40, and 3 pieces", "snp: 0 to 40, and 3 pieces"]);
  expect((await textOf(app, "Download the matches")).split("\n").slice(0, 4)).toEqual([
    "Query\tStart\tEnd\tPlaces\tSample\tRecord\tOffset\tStrand",
    "r0\t0\t50\t1\twhole\tchr\t90\t+",
    "r2\t0\t40\t2\twhole\tchr\t10\t-",
    "r2\t0\t40\t2\tsnp\tchr\t270\t+",
  ]);
});

test("gives the products of primer pairs, and a bad primer shifts no pair", async ({ app }) => {
  const { page } = app;
  const box = page.getByLabel("Pairs of primers");
  const [forward, reverse] = [GENE.slice(90, 110), otherStrand(GENE.slice(230, 250))];
  await openGenomes(app, "Primer pairs");
  await box.fill(`bad_F ACGTXACGTACGT\nbad_R ${reverse}\ngene_F ${forward}\ngene_R 5'-${reverse}-3'`);
  await expect(page.locator(".left-out li")).toHaveText([
    /bad_F.*no nucleotide code/,
    /bad_R.*has no partner/,
  ]);
  await expect.poll(() => tableOf(page)).toEqual(["Pair Products whole snp none", "gene 1 1 0 0"]);

  await box.fill(`Gene\tF\tR\ngene\t${forward}\t${reverse}`);
  await page.getByLabel("Mismatches").selectOption("Up to 1");
  await expect(partsOf(app).whereabouts).toHaveText([
    "whole: chr offset 100+ strand160 letters",
    "snp: chr offset 60− strand160 letters",
  ]);
  expect(await textOf(app, "Download as BED")).toBe(
    "chr\t100\t260\tgene\t0\t+\twhole\nchr\t60\t220\tgene\t0\t-\tsnp\n",
  );
  expect(unwrapped(await textOf(app, "Download snp_chr_61-220_rc.fasta"))).toBe(
    `>chr:61-220/rc sample=snp\n${mutated(GENE, 100).slice(90, 250)}`,
  );
  await page.getByLabel("Longest product").fill("159");
  await page.keyboard.press("Enter");
  await expect(app.region("Search")).toContainText("No product of up to 159 letters");
});

test("a guide takes a PAM with no mismatch in it, and its hits show theirs", async ({ app }) => {
  const { page } = app;
  const { box, contexts } = partsOf(app);
  const guide = dna(20);
  const off = mutated(guide, 3, 15);
  await app.open("Search");
  await app.pick(
    file(
      "a.fa",
      `>a\n${flanked(`${guide}AGG`, `${guide}AGC`, otherStrand(`${off}TGG`), `TTTA${guide}AAA`)}\n`,
    ),
  );
  await box.fill(`5'-${guide.replaceAll("T", "U")}-3'`);
  await page.getByLabel("Mismatches").selectOption("Up to 2");
  await expect(contexts).toHaveCount(4);
  await page.getByLabel("PAM").fill("NGG");
  const marked = off.replace(/./g, (base, at) => (base === guide[at] ? base : base.toLowerCase()));
  await expect(contexts.locator("mark")).toHaveText([`${guide}AGG`, `${marked}TGG`]);
  await expect(page.locator(".mismatch")).toHaveText([marked[3], marked[15]]);
  await page.getByLabel("PAM").fill("TTTV");
  await page.getByLabel("Side").selectOption("before");
  await expect(contexts.locator("mark")).toHaveText([`TTTA${guide}`]);
});

test("each example works from an empty page on a phone, by keyboard alone", async ({ app }) => {
  const { page } = app;
  const { press, tabTo } = keyboardOf(page);
  const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
  await page.setViewportSize({ width: 360, height: 740 });
  await press(page.getByRole("link", { name: "Search" }));
  await expect(page.getByRole("main")).toBeFocused();

  await press(app.button("One more genome"));
  await expect
    .poll(() => tableOf(page))
    .toEqual([
      "Pattern Hits clinic-1 clinic-2 farm river soil market",
      "core 6 1 1 1 1 1 1",
      "toxin 4 1 1 1 0 0 1",
      "resistance 4 1 1 1 0 0 1",
      "hopper 7 1 2 0 1 0 3",
    ]);
  await expect(page.getByLabel("Patterns", { exact: true })).toBeInViewport();
  await press(app.button("A gene’s matches"));
  await expect(page.locator(".lanes dt")).toHaveCount(4);
  expect(await fits()).toBe(true);
  await press(app.button("A guide’s off-targets"));
  await expect(partsOf(app).count).toHaveText("10 hits");
  expect(await fits()).toBe(true);

  await press(app.button("PCR products"), "Shift+Tab");
  await press(app.button("toxin"));
  await expect(page.locator(".hits .tag", { hasText: "letters" })).toHaveText([
    "500 letters",
    "500 letters",
    "320 letters",
    "500 letters",
  ]);
  expect(await fits()).toBe(true);
  await tabTo(page.locator(".hits .icon-button").first());
  const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
  expect(download.suggestedFilename()).toMatch(/^clinic-1_chromosome_\d+-\d+\.fasta$/);
});
