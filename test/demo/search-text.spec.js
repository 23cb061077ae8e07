import { gzipSync } from "node:zlib";
import { seeded, shapes } from "../support/random.ts";
import { expect, file, HOSTILE, test } from "./fixtures.js";
import { compressed } from "./inputs.js";
import { holdWorkers } from "./page-state.js";
import { labelled, partsOf, paste, scan } from "./search-parts.js";

const LETTERS = Buffer.from(shapes["two letters"](6000, seeded(2))).toString();
const hitsOf = (pattern) => `${scan(LETTERS, pattern).length.toLocaleString("en")} hits`;

test("searches a file as one types, and reopens its saved index", async ({ app }) => {
  const { box, count, places, contexts } = partsOf(app);
  await app.open("Search");
  await app.pick(file("letters", `${LETTERS}\n${HOSTILE}\0é`));

  await box.pressSequentially("abbabba");
  const hits = scan(LETTERS, "abbabba").map(labelled);
  await expect(count).toHaveText(`${hits.length} hits`);
  await expect(places).toHaveText(hits.slice(0, 10));
  await app.button("Next page").click();
  await expect(places).toHaveText(hits.slice(10, 20));

  await box.fill("ab");
  const many = scan(LETTERS, "ab").map(labelled);
  await app.button(`List all ${many.length.toLocaleString("en")}`).click();
  await expect(places).toHaveText(many.slice(0, 10));
  await expect(app.page.locator(".pager")).toContainText(`of ${many.length.toLocaleString("en")}`);
  await app.page.getByLabel("Go to hit").fill("1200");
  await expect(places).toHaveText(many.slice(1199, 1209));
  await box.fill("abc");
  await expect(count).toHaveText("No hits");

  await app.button("Save the index").click();
  await expect(app.job("Index letters")).toContainText("Saved on this device as letters.index");
  await app.page.reload();
  await app.page.getByRole("button", { name: "letters.index" }).click();
  await box.fill("<img");
  await expect(contexts).toHaveText([`${LETTERS.slice(-55)}\\n${HOSTILE}\\x00é`]);
  await expect(contexts.locator("mark")).toHaveText(["<img"]);
  await expect(app.page.locator("main img")).toHaveCount(0);
});

test("a slow search can be cancelled, and never leaves the old count up", async ({ app }) => {
  const { box, count, places } = partsOf(app);
  const listAll = app.page.getByRole("button", { name: "List all" });
  await app.open("Search");
  await app.pick(file("letters", LETTERS));
  await box.fill("ab");
  await expect(listAll).toBeVisible();

  let release = await holdWorkers(app.page);
  await listAll.click();
  await app.button("Cancel listing").click();
  await release();
  await expect(app.page.locator(".pager")).toContainText("of 1,000");

  release = await holdWorkers(app.page);
  await listAll.click();
  await box.fill("abba");
  await expect(app.button("Cancel counting")).toBeVisible();
  await expect(count).toBeEmpty();
  await expect(places).toHaveCount(0);
  await app.button("Cancel counting").click();
  await release();
  await app.button("Run again").click();
  await expect(count).toHaveText(hitsOf("abba"));
});

test("finds a text however its file spells it, or says why not", async ({ app }) => {
  const { box, count, contexts } = partsOf(app);
  const text = "Un café noir,\r\nun CAFÉ crème.";
  const files = {
    western: Buffer.from(text, "latin1"),
    little: Buffer.from(`\ufeff${text}`, "utf16le"),
    big: Buffer.from(text, "utf16le").swap16(),
    decomposed: text.normalize("NFD"),
  };
  await app.open("Search");
  await app.pick(file("empty", ""));
  await box.fill("a");
  await expect(count).toHaveText("No hits");
  for (const [name, content] of Object.entries(files)) {
    const expectMarks = (...marks) =>
      expect(contexts.locator("mark")).toHaveText(
        marks.map((mark) => mark.normalize(name === "decomposed" ? "NFD" : "NFC")),
      );
    await box.fill("café");
    await app.pick(file(name, content));
    await expect(app.job(`Index ${name}`)).toContainText("Done");
    await app.page.getByLabel("Ignore case").check();
    await expectMarks("café", "CAFÉ");
    await expect(count).toHaveText("2 hits");
    await app.page.getByLabel("Ignore case").uncheck();
    await expectMarks("café");
    await paste(box, "noir,\nun\n");
    await expectMarks("noir,\\r\\nun");
  }

  await app.pick(file("mixed", Buffer.concat([Buffer.from("ü".repeat(99)), files.western])));
  await expect(app.job("Index mixed")).toContainText("Done");
  await box.fill("café");
  await app.button("Read it as Windows-1252").click();
  await expect(count).toHaveText("1 hit");
  await box.fill("кафе");
  await expect(app.page.getByRole("alert")).toContainText("Windows-1252, which lacks some of these letters");

  await app.pick(file("typeset", "l’été, l'été, “5 Ω”, 5 ω"));
  await expect(app.job("Index typeset")).toContainText("Done");
  await app.page.getByLabel("Ignore case").check();
  for (const [typed, marks] of [
    ["l'été", ["l’été", "l'été"]],
    ["5 \u2126", ["5 Ω", "5 ω"]],
    ['"5 ω"', ["“5 Ω”"]],
  ]) {
    await box.fill(typed);
    await expect(contexts.locator("mark")).toHaveText(marks);
    await expect(count).toContainText(`${marks.length} hit`);
  }

  // The bytes of 一 in UTF-16 also stand across "a" and "N".
  await app.pick(file("across", Buffer.from("\ufeffaN一", "utf16le")));
  await box.fill("一");
  await expect(partsOf(app).places).toHaveText([labelled(6)]);
  await expect(count).toHaveText("1 hit");
});

test("shows a context in whole characters, running the way that it is read", async ({ app }) => {
  const { box, contexts } = partsOf(app);
  await app.open("Search");
  await app.pick(
    file("scripts", `${"語".repeat(30)}needle${"語".repeat(30)} ${"אחת ".repeat(9)}שלום${" סוף".repeat(9)}`),
  );
  await box.fill("needle");
  await expect(contexts).toHaveText([`${"語".repeat(18)}needle${"語".repeat(18)}`]);
  await box.fill("שלום");
  await expect(contexts.locator("mark")).toHaveText(["שלום"]);
  const [before, after] = await Promise.all(
    [".before", ".after"].map((part) => contexts.locator(part).boundingBox()),
  );
  expect(before.x).toBeGreaterThan(after.x);
});

test("opens a downloaded index, and tells of other files whose bytes are not their text", async ({ app }) => {
  const { box, count } = partsOf(app);
  await app.open("Search");
  await app.pick(file("letters", LETTERS));
  const { name, bytes } = await app.download(app.button("Download the index"));
  expect(name).toBe("letters.index");

  await app.pick(file("cut.index", bytes.subarray(0, -5)));
  await expect(app.job("Open cut.index").getByRole("alert")).toContainText("is damaged");
  await app.pick(file("letters.bwz", await compressed(Buffer.from(LETTERS))));
  await expect(app.job("Index letters.bwz").getByRole("alert")).toContainText("Decompress, in Files");
  await app.pick(file("letters.bbwt", ">a\nbbbbbbbbbbbbbbbbbbbbbb"));
  await expect(app.job("Index letters.bbwt").getByRole("alert")).toContainText("Invert, in Files");
  for (const [name, content, warning] of [
    ["log.1", gzipSync(LETTERS), "This is gzipped"],
    ["letter.docx", "PK\x03\x04", "an office document"],
  ]) {
    await app.pick(file(name, content));
    await expect(app.job(`Index ${name}`).getByRole("alert")).toContainText(warning);
  }
  await app.page.getByLabel("Circular sequences").check();
  await app.pick(file("notes", "a banana"));
  await app.button("Search it as text").click();
  await box.fill("ana");
  await expect(count).toHaveText("2 hits");
  await app.page.getByLabel("Circular sequences").check();
  await app.pick(file("renamed", bytes));
  await box.fill("abba");
  await expect(count).toHaveText(hitsOf("abba"));
  await expect(app.page.getByLabel("Any file")).toBeChecked();

  await app.open("Files");
  await app.pick(file("renamed", bytes), file("cut.index", bytes.subarray(0, -5)));
  await app.act("Verify");
  await expect(app.job("Verify renamed")).toContainText("The index is whole");
  await expect(app.job("Verify cut.index").getByRole("alert")).toContainText("is damaged");
});

test("names each saved index rightly, and offers to save again once it is deleted", async ({ app }) => {
  const panel = app.job("Index word");
  await app.open("Search");
  for (const name of ["word.index", "word (2).index"]) {
    await app.pick(file("word", "banana"));
    await app.button("Save the index").click();
    await expect(panel).toContainText(`Saved on this device as ${name}.`);
  }
  await app.open("Files");
  await app.remove("word (2).index");
  await app.open("Search");
  await expect(panel).toContainText("Not saved any more: word (2).index was deleted.");
  await app.button("Save the index").click();
  await expect(panel).toContainText("Saved on this device as word (2).index.");
});
