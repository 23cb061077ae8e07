import { writeFileSync } from "node:fs";
import { expect, FIREFOX_TOO, file, test } from "./fixtures.js";
import { compressed, onDisk, TEXT, TEXT_BBWT } from "./inputs.js";

test("Verify checks an archive as an archive, and says what it compared", async ({ app }) => {
  const archive = await compressed(TEXT);
  await app.pick(
    file("whole.bwz", archive),
    file("half.bwz", archive.subarray(0, archive.length >> 1)),
    file("renamed.dat", archive.subarray(0, -1)),
    file("headless.bwz", archive.subarray(4)),
    file("version.bwz", archive.with(4, 99)),
    file("zip.bwz", "PK\x03\x04 and more"),
    file("notes.txt.bbwt", TEXT_BBWT),
    file("headless.ebwt", TEXT),
  );
  await app.act("Verify");
  await expect(app.job("Verify whole.bwz")).toContainText(
    "unpacks to 3,000 bytes, which match its checksums. It was not compared with an original.",
  );
  for (const name of ["half.bwz", "renamed.dat", "version.bwz"]) {
    await expect(app.job(`Verify ${name}`).getByRole("alert")).toContainText("is damaged");
  }
  for (const name of ["headless.bwz", "zip.bwz"]) {
    await expect(app.job(`Verify ${name}`).getByRole("alert")).toContainText("not a file that Compress made");
  }
  await expect(app.job("Verify notes.txt.bbwt").getByRole("alert")).toContainText("Nothing was compared");
  await expect(app.job("Verify headless.ebwt").getByRole("alert")).toContainText("is not a collection");
  await expect(app.page.locator(".verdict")).toHaveCount(1);
  await app.page.getByLabel("Compare with the original").setInputFiles(file("mine", TEXT));
  await expect(app.page.locator(".verdict").first()).toContainText(/matches the original, .*mine/);
});

test("an inverted file is not called whole, and can be compared with its original", async ({ app }) => {
  await app.pick(file("cut.bbwt", TEXT_BBWT.subarray(0, -1)));
  await app.act("Invert");
  await expect(app.job("Invert cut.bbwt").getByRole("alert")).toContainText("A transform has no checksum");
  await app.page.getByLabel("Compare with the original").setInputFiles(file("mine", TEXT));
  await expect(app.job("Verify cut.bbwt").getByRole("alert")).toContainText(/has 2,999 bytes, .* has 3,000/);
});

test("an empty file that has since grown matches nothing", FIREFOX_TOO, async ({ app }) => {
  const path = onDisk("log", "");
  await app.pick(path);
  await app.act("Transform");
  await expect(app.storedNames()).toHaveText(["log.bbwt"]);
  writeFileSync(path, "a new line");
  await app.button("Verify", app.job("Transform log")).click();
  await app.act("Compress");
  for (const job of ["Verify log.bbwt", "Compress log"]) {
    await expect(app.job(job).getByRole("alert")).toContainText("has been deleted or changed");
  }
});

test("a stored input that is deleted is never mistaken for the next file of its name", async ({
  app,
  otherTab,
}) => {
  const store = async (tab, text) => {
    await tab.pick(file("word.bwz", await compressed(Buffer.from(text))));
    await tab.act("Decompress");
    await expect(tab.button("Choose word")).toBeVisible();
  };
  await store(app, "banana");
  await app.button("Choose word").click();
  await app.act("Compress");
  await app.act("Transform");
  await expect(app.storedNames()).toHaveCount(3);

  const other = await otherTab();
  await other.remove("word");
  await store(other, "ananas");
  await other.page.close();
  await expect(app.button("Choose word")).toBeVisible();
  await expect(app.button("Leave out word")).toHaveCount(0);

  await app.button("Verify", app.job("Compress word")).click();
  await expect(app.job("Verify word.bwz")).toContainText(
    /The archive is whole: it unpacks to 6 bytes.*has been deleted or changed, so it was not compared/,
  );
  await app.button("Verify", app.job("Transform word")).click();
  await expect(app.job("Verify word.bbwt").getByRole("alert")).toContainText(
    /The original.*has been deleted/,
  );
});

test("points a file to the action that undoes it, and keeps its extension usable", async ({ app }) => {
  const archive = await compressed(TEXT);
  await app.pick(file("REPORT.CSV.BWZ", archive));
  await expect(app.page.locator(".action.primary strong")).toHaveText("Decompress");
  await app.act("Invert");
  await app.button("Decompress it", app.job("Invert REPORT.CSV.BWZ")).click();
  await expect(app.storedNames()).toHaveText(["REPORT.CSV"]);

  const names = { "firefox.csv(2).bwz": "firefox(2).csv", "app.log-1.bwz": "app.log-1" };
  await app.pick(...Object.keys(names).map((name) => file(name, archive)), file("word.bbwt", "annbaa"));
  await app.act("Decompress");
  await app.button("Invert it", app.job("Decompress word.bbwt")).click();
  await expect(app.storedNames()).toHaveText(["REPORT.CSV", ...Object.values(names), "word"].reverse());
});
