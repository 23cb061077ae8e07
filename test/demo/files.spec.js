import { randomBytes } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { expect, FIREFOX_TOO, file, HOSTILE, test } from "./fixtures.js";
import { onDisk, TEXT, TEXT_BBWT } from "./inputs.js";
import { filesOnDisk, holdWorkers, stallComparing } from "./page-state.js";

test(
  "transforms, inverts and verifies a file, and keeps the results until they are deleted",
  FIREFOX_TOO,
  async ({ app }) => {
    await app.pick(file("notes.txt", TEXT));
    await app.act("Transform");
    const transform = app.job("Transform notes.txt");
    expect(await app.download(app.button("Download", transform))).toEqual({
      name: "notes.txt.bbwt",
      bytes: TEXT_BBWT,
    });
    await app.button("Invert", transform).click();
    await app.act("Verify");
    await expect(app.job("Verify notes.txt")).toContainText("comes back the same: 3,000 bytes");
    expect(await filesOnDisk(app.page)).toBe(2);

    await app.page.reload();
    await expect(app.storedNames()).toHaveText(["notes.txt", "notes.txt.bbwt"]);
    await expect(app.region("Stored files")).toContainText("2 files, 6 kB used");
    expect(await app.download(app.button("Download notes.txt"))).toEqual({ name: "notes.txt", bytes: TEXT });

    // A result never replaces another.
    await app.button("Choose notes.txt.bbwt").click();
    await app.act("Invert");
    await expect(app.storedNames()).toHaveText(["notes (2).txt", "notes.txt", "notes.txt.bbwt"]);
    await app.remove("notes.txt");
    await expect(app.storedNames()).toHaveText(["notes (2).txt", "notes.txt.bbwt"]);
    await expect.poll(() => filesOnDisk(app.page)).toBe(2);
  },
);

test("compresses a sample, and decompresses its download", async ({ app }) => {
  await app.button("A Fibonacci word").click();
  await app.act("Compress");
  const compress = app.job("Compress fibonacci.txt");
  const packed = await app.download(app.button("Download", compress));
  let [shorter, word] = ["a", "ab"];
  while (word.length < 1_000_000) [shorter, word] = [word, word + shorter];
  expect(packed.bytes.length).toBeLessThan(10_000);

  await app.button("Verify", compress).click();
  await expect(app.job("Verify fibonacci.txt.bwz")).toContainText("1,346,269 bytes compared");

  await app.pick(
    file(packed.name, packed.bytes),
    file("plain.txt", "plain"),
    file("cut.bwz", packed.bytes.subarray(0, -9)),
  );
  await app.act("Decompress");
  await expect(app.job("Decompress plain.txt").getByRole("alert")).toContainText(
    "not a file that Compress made",
  );
  await expect(app.job("Decompress cut.bwz").getByRole("alert")).toContainText("is damaged");
  const unpacked = await app.download(app.button("Download fibonacci.txt"));
  expect(Buffer.from(word).equals(unpacked.bytes)).toBe(true);
  await expect(app.storedNames()).toHaveCount(2);
});

test("takes several dropped files, shows their names as text, and tells other tabs", async ({
  app,
  otherTab,
}) => {
  const other = await otherTab();
  await app.page.bringToFront();

  await app.drop([HOSTILE, "banana"], ["unwanted", ""]);
  await app.drop(["empty", ""]);
  await app.button("Leave out unwanted").click();
  await app.act("Transform");
  await expect(app.storedNames()).toHaveText(["empty.bbwt", `${HOSTILE}.bbwt`]);
  await expect(other.storedNames()).toHaveCount(2);
  await other.page.close();
  await expect(app.page.locator("main img")).toHaveCount(0);
  expect((await app.download(app.button(`Download ${HOSTILE}.bbwt`))).bytes.toString()).toBe("annbaa");
  await expect(app.job("Transform empty")).toContainText("empty.bbwt0 bytes");
});

test("downloads and deletes all files, and clears the activity", async ({ app }) => {
  await app.pick(file("one", "banana"), file("two", "ba"));
  await app.act("Transform");
  await expect(app.storedNames()).toHaveCount(2);
  const saved = {};
  const note = async (download) => {
    saved[download.suggestedFilename()] = readFileSync(await download.path(), "utf8");
  };
  app.page.on("download", note);
  await app.button("Download all").click();
  await app.button("Delete all").click();
  await app.button("Delete 2 files for good").click();
  await expect.poll(() => saved).toEqual({ "one.bbwt": "annbaa", "two.bbwt": "ab" });
  app.page.off("download", note);
  await app.button("Clear what has ended").click();
  await expect(app.region("Activity")).toHaveCount(0);
  await expect(app.storedNames()).toHaveCount(0);
  expect(await filesOnDisk(app.page)).toBe(0);
});

test("Verify finds a stored result that was changed", async ({ app }) => {
  await app.pick(file("word", "banana"));
  await app.act("Transform");
  await expect(app.storedNames()).toHaveCount(1);
  await app.page.evaluate(async () => {
    let entry = await navigator.storage.getDirectory();
    while (entry.kind === "directory") entry = (await entry.values().next()).value;
    const writable = await entry.createWritable();
    // The BBWT of "banaaa".
    await writable.write("aaanba");
    await writable.close();
  });
  await app.button("Verify", app.job("Transform word")).click();
  await expect(app.job("Verify word.bbwt").getByRole("alert")).toContainText(
    /differs from the original, .*word.*, at byte 4/,
  );
});

test("a reload in the middle of Verify leaves no scratch file", async ({ app }) => {
  await app.pick(file("word", "banana"));
  await stallComparing(app.page);
  await app.act("Verify");
  await expect(app.job("Verify word")).toContainText("95%");
  await expect.poll(() => filesOnDisk(app.page)).toBe(2);
  // The old page's locks may outlive it for a moment, and then the next start clears up.
  await expect(async () => {
    await app.page.reload();
    await expect.poll(() => filesOnDisk(app.page), { timeout: 3000 }).toBe(0);
  }).toPass();
});

test("shows progress, and cancels a running and a waiting job", async ({ app }) => {
  await app.pick(onDisk("large.bin", randomBytes(8_000_000)));
  await stallComparing(app.page);
  await app.act("Verify");
  await app.act("Transform");
  const [verify, transform] = [app.job("Verify large.bin"), app.job("Transform large.bin")];
  await expect(verify).toContainText(/[a-z]+ · \d+%.*B\/s · about .* left/);
  expect(await verify.getByRole("progressbar").evaluate(({ value }) => value)).toBeGreaterThan(0);
  await expect(transform).toContainText("Waiting for its turn");
  await app.button("Cancel", transform).click();
  await app.button("Cancel", verify).click();
  await expect(verify).toContainText("Cancelled");

  await app.drop(["small", "banana"]);
  await app.act("Transform");
  await expect(app.storedNames()).toHaveText(["small.bbwt"]);
  await expect(transform).toContainText("Cancelled");
  await expect.poll(() => filesOnDisk(app.page)).toBe(1);
});

test("a file too large for the device's memory just runs, and says that it is slower", async ({
  app,
  otherTab,
}) => {
  const { page, ...small } = await otherTab(() =>
    Object.defineProperty(navigator, "deviceMemory", { value: 0.125 }),
  );
  const release = await holdWorkers(page);
  await small.pick(onDisk("large", "", 12_000_000), onDisk("word", "banana"));
  await small.act("Transform");
  await expect(small.job("Transform large")).toContainText(/Running.*a part at a time, which is slower/);
  await expect(small.job("Transform word")).toContainText("Waiting for its turn");
  await expect(small.job("Transform word")).not.toContainText("slower");
  await release();
  await expect(app.storedNames()).toHaveText(["word.bbwt", "large.bbwt"]);
});

test("warns before a job that may not fit, and explains one that cannot run", async ({ app }) => {
  await app.page.evaluate(() => {
    navigator.storage.estimate = async () => ({ quota: 1000, usage: 0 });
  });
  await app.pick(onDisk("big", "", 3e9), onDisk("too-big", "", 2 ** 36 + 1), onDisk("word", "banana"));
  await app.act("Transform");
  const [big, tooBig, word] = ["big", "too-big", "word"].map((name) => app.job(`Transform ${name}`));
  await expect(big.getByRole("alert")).toContainText(/may not fit. It can take up to [\d.]+ GB of storage/);
  await app.button("Cancel", big).click();
  await app.button("Run anyway", tooBig).click();
  await expect(tooBig.getByRole("alert")).toContainText("the limit is");
  await expect(word).toContainText("Needs your go-ahead");
  await expect(app.storedNames()).toHaveCount(0);
  await app.button("Run anyway", word).click();
  await expect(app.storedNames()).toHaveText(["word.bbwt"]);

  await app.page.evaluate(() => Object.defineProperty(navigator, "deviceMemory", { value: 8 }));
  await app.open("See it");
  await app.pick(onDisk("big", "", 4e9));
  await expect(app.job("Analyse big").getByRole("alert")).toContainText(/up to [\d.]+ GB of memory/);

  await app.page.reload();
  await app.open("Files");
  const gone = onDisk("gone", "banana");
  await app.pick(gone);
  await expect(app.button("Leave out gone")).toBeVisible();
  rmSync(gone);
  await app.act("Transform");
  await expect(app.job("Transform gone").getByRole("alert")).toContainText(/changed|deleted/);
});
