import { dropOn, expect, file, test } from "./fixtures.js";
import { compressed, TEXT, TEXT_BBWT } from "./inputs.js";
import { holdWorkers } from "./page-state.js";
import { partsOf } from "./search-parts.js";

test("saving to a folder never touches a file that was there", async ({ app }) => {
  const { page } = app;
  // No test can press the system's dialog, so this gives a real handle in its place.
  await page.evaluate(async () => {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("mine", {
      create: true,
    });
    const writable = await (await folder.getFileHandle("novel.txt", { create: true })).createWritable();
    await writable.write("the good one");
    await writable.close();
    await folder.getFileHandle("empty", { create: true });
    await folder.getDirectoryHandle("novel (2).txt", { create: true });
    window.showDirectoryPicker = async () => folder;
  });
  const contents = () =>
    page.evaluate(async () => {
      const found = {};
      for await (const [name, entry] of await showDirectoryPicker()) {
        if (entry.kind !== "file") continue;
        found[name] = String.fromCharCode(...new Uint8Array(await (await entry.getFile()).arrayBuffer()));
      }
      return found;
    });
  const before = { "novel.txt": "the good one", empty: "" };
  const archive = await compressed(TEXT);
  await page.getByLabel("Save results straight to a folder").check();

  await app.pick(file("novel.txt.bwz", archive.subarray(0, -9)), file("empty.bwz", "PK\x03\x04"));
  await app.act("Decompress");
  await expect(app.job("Decompress novel.txt.bwz").getByRole("alert")).toContainText("is damaged");
  await expect(page.locator(".job.failed")).toHaveCount(2);
  expect(await contents()).toEqual(before);

  await app.pick(file("novel.txt.bwz", archive));
  const release = await holdWorkers(page);
  await app.act("Decompress");
  // A file can go between its listing and its reading. `toPass` tries again after that, where `poll` would fail.
  await expect(async () => expect(await contents()).toHaveProperty(["novel (3).txt"])).toPass();
  await app.button("Cancel").click();
  await release();
  await expect(async () => expect(await contents()).toEqual(before)).toPass();

  await app.button("Run again").click();
  await expect(app.job("Decompress novel.txt.bwz")).toContainText("novel (3).txt3 kB, saved in the folder");
  await app.pick(file("novel.txt", TEXT));
  await app.act("Transform");
  await app.button("Verify", app.job("Transform novel.txt")).click();
  await expect(app.job("Verify novel.txt.bbwt")).toContainText("matches the original");
  const results = {
    "novel (3).txt": TEXT.toString("latin1"),
    "novel.txt.bbwt": TEXT_BBWT.toString("latin1"),
  };
  expect(await contents()).toEqual({ ...before, ...results });
  await expect(app.storedNames()).toHaveCount(0);
});

test("no option, drop or damaged file costs a collection", async ({ app }) => {
  const { page } = app;
  const names = app.region("Records").locator(".name");
  const addButton = page.locator("label", { hasText: "Add files" });
  await app.open("Sequences");
  await app.pick(file("a.fa", ">a 1\nACGT\n"));
  await expect(names).toHaveText(["a"]);

  let release = await holdWorkers(page);
  await dropOn(addButton, ["b.fa", ">b 2\nGGA\n"]);
  await expect(app.job("Add b.fa")).toContainText("Running");
  await page.getByLabel("whole header").check();
  await release();
  await expect(names).toHaveText(["a 1", "b 2"]);

  await app.pick(file("bad.fq", "r\nACG\n+\nIII\n"));
  await expect(app.job("Transform bad.fq").getByRole("alert")).toContainText(/bad.fq.*line \d/);
  await app.drop(["c.fa", ">c\nTT\n"]);
  await expect(page.getByText("Should it replace the collection?")).toBeInViewport();
  await app.button("Add to it").click();
  await expect(names).toHaveText(["a 1", "b 2", "c"]);

  release = await holdWorkers(page);
  await app.button("Keep it").click();
  await app.button("Keep it").click();
  await page.getByLabel("whole header").uncheck();
  await dropOn(addButton, ["d.fa", ">d 4\nCC\n"]);
  await release();
  await expect(names).toHaveText(["a 1", "b 2", "c", "d"]);
  await expect(app.region("Collection")).toContainText("Kept on this device as a.ebwt");
  await app.open("Files");
  await expect(app.storedNames()).toHaveText(["a.ebwt"]);
});

test("no stray drop or damaged file costs an index, and no export waits for another", async ({ app }) => {
  const { page } = app;
  const { box, count } = partsOf(app);
  await app.open("Search");
  await app.pick(file("a.fa", ">a\nGATTACA\n"));
  await box.fill("TTAC");
  await expect(count).toHaveText("1 hit");

  await app.pick(file("cut.index", "BBWTINDX\x01\0\0\0"));
  await expect(app.job("Open cut.index").getByRole("alert")).toContainText("is damaged");
  await app.pick(file("empty.fa", ""));
  await expect(app.job("Index empty.fa").getByRole("alert")).toContainText("no records");
  await app.drop(["primers.csv", "p,ACGT"]);
  await app.button("Leave it as it is").click();
  await box.fill("ATTAC");
  await expect(page.locator(".hits mark")).toHaveText(["ATTAC"]);

  const downloads = [];
  const note = (download) => downloads.push(download.suggestedFilename());
  page.on("download", note);
  const release = await holdWorkers(page);
  await app.button("Download as BED").click();
  await app.button("Download as BED").click();
  await expect(app.region("Export hits.bed")).toHaveCount(2);
  await release();
  await expect.poll(() => downloads).toEqual(["hits.bed", "hits.bed"]);
  page.off("download", note);
});
