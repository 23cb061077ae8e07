import { expect, FIREFOX_TOO, file, test } from "./fixtures.js";
import { onDisk } from "./inputs.js";
import { filesOnDisk, holdLongTimers, holdWorkers, stallComparing } from "./page-state.js";

const STILL_NEEDED = "A job or a download may still need this file";

// The tests' windows are private ones.
test("Delete waits for a download, unless it is told not to", async ({ app }) => {
  const size = 20_000_000;
  const alert = app.region("Stored files").getByRole("alert");
  const deleteWhileDownloading = (name) =>
    app.download(app.button(`Download ${name}`), async () => {
      await app.button(`Delete ${name}`).click();
      await expect(alert).toContainText(STILL_NEEDED);
      await app.button("Delete for good").click();
      await expect(alert).toContainText("will be deleted after them");
    });
  await app.pick(onDisk("zeros", "", size), onDisk("word", "banana"));
  await app.act("Transform");
  await expect(app.storedNames()).toHaveCount(2);
  const passTime = await holdLongTimers(app.page);

  expect((await deleteWhileDownloading("zeros.bbwt")).bytes.equals(Buffer.alloc(size))).toBe(true);
  expect(await filesOnDisk(app.page)).toBe(2);
  expect(await passTime()).toContain(3000);
  await expect(app.storedNames()).toHaveText(["word.bbwt"]);

  await deleteWhileDownloading("word.bbwt");
  await app.button("Delete now, even if they fail").click();
  await expect.poll(() => filesOnDisk(app.page)).toBe(0);
});

test("Delete, in any tab, waits for a job that needs the file", FIREFOX_TOO, async ({ app, otherTab }) => {
  await app.pick(file("word", "banana"));
  await app.act("Transform");
  await stallComparing(app.page);
  await app.act("Verify");
  await app.button("Verify", app.job("Transform word")).click();

  const other = await otherTab();
  await other.button("Delete word.bbwt").click();
  await expect(other.page.getByRole("alert")).toContainText(STILL_NEEDED);
  await other.button("Delete for good").click();
  await expect(other.page.getByRole("alert")).toContainText("will be deleted after them");
  await app.page.bringToFront();
  // It waits for a job that starts later, too.
  await app.button("Invert", app.job("Transform word")).click();
  await app.button("Cancel", app.job("Verify word.bbwt")).click();
  await app.button("Cancel", app.job("Verify word")).click();
  await expect(app.storedNames()).toHaveText(["word"]);
  expect((await app.download(app.button("Download word"))).bytes.toString()).toBe("banana");
});

test("a double click starts one job, and a batch has one progress and one Cancel", async ({ app }) => {
  await app.pick(file("word", "banana"));
  // The second click comes after a job this small has ended.
  const transform = app.page.locator(".action").first();
  await transform.click();
  await expect(app.storedNames()).toHaveCount(1);
  await transform.dispatchEvent("click", { detail: 2 });
  await expect(app.page.locator(".job")).toHaveCount(1);

  await app.pick(
    ...Array.from({ length: 40 }, (_, at) => file(at < 10 ? `${at}.bbwt` : `${at}.txt`, "text")),
  );
  await expect(app.region("Choose files")).toContainText("40 files, 160 bytes");
  expect((await app.page.locator(".chosen").boundingBox()).height).toBe(152);
  await stallComparing(app.page);
  await app.act("Verify");
  await expect(app.page.locator(".batch")).toContainText("0 of 40 jobs done, 10 failed");
  await expect(app.job("Verify 10.txt")).toContainText("95%");
  const overall = app.page.getByRole("progressbar", { name: "Progress of all jobs" });
  expect(await overall.evaluate(({ position }) => position)).toBeCloseTo(10.95 / 40, 3);
  await app.act("Verify");
  await expect(app.page.locator(".job.failed")).toHaveCount(20);
  await expect(app.region("Verify 39.txt")).toHaveCount(1);
  await app.button("Cancel all").click();
  await expect(app.page.locator(".job.cancelled")).toHaveCount(30);
  await expect(overall).toHaveCount(0);
  await expect(app.page.locator(".batch")).toHaveText("0 of 50 jobs done, 20 failed, 30 cancelled");
  await expect(app.page.locator(".job").first()).toHaveAccessibleName("Verify 0.bbwt");
});

test("what a closed tab was writing is freed without a reload", async ({ app, otherTab }) => {
  for (const [stall, action, files] of [
    [holdWorkers, "Compress", 1],
    [stallComparing, "Verify", 2],
  ]) {
    const other = await otherTab();
    await other.pick(file("word", "banana"));
    await stall(other.page);
    await other.act(action);
    await expect.poll(() => filesOnDisk(app.page)).toBe(files);
    await other.page.close();
    await expect.poll(() => filesOnDisk(app.page)).toBe(0);
  }
});

test("other views show a job, and saving and reopening an index do not wait for it", async ({ app }) => {
  await app.open("Search");
  await app.pick(file("word", "banana"));
  await expect(app.button("Save the index")).toBeVisible();
  await app.open("Files");
  await app.pick(file("word", "banana"));
  await stallComparing(app.page);
  await app.act("Verify");
  await expect(app.job("Verify word")).toContainText("95%");

  await app.open("Search");
  await expect(app.page.getByRole("link", { name: "Files" })).toHaveText("Files: 1 job under way");
  await expect(app.page.locator(".job-sign")).toBeVisible();
  await app.button("Save the index").click();
  await app.page.getByRole("button", { name: "word.index" }).click();
  await expect(app.job("Open word.index")).toContainText("Done");
  await app.open("Files");
  await app.button("Cancel", app.job("Verify word")).click();
});

test("a cancelled job runs again, and a failure shows on its tab until it is seen", async ({ app }) => {
  const release = await holdWorkers(app.page);
  await app.open("Sequences");
  await app.pick(file("bad.fq", "@r\nACG\n+\nI\n"));
  await app.open("See it");
  await app.pick(file("word", "ab"));
  await app.button("Cancel").click();
  await release();
  await app.button("Run again").click();
  await expect(app.region("Statistics")).toContainText("1 byte a run");
  await expect(app.page.locator(".job-sign")).toHaveText([": a job failed"]);
  await app.open("Sequences");
  await expect(app.page.locator(".job-sign")).toHaveCount(0);
});
