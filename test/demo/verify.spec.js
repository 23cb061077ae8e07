import { compress } from "../../lib/core/index.ts";
import { expect, file, test } from "./fixtures.js";
import { TEXT, TEXT_BBWT } from "./inputs.js";

test("Verify checks an archive as an archive, and says what it compared", async ({ app }) => {
  const archive = compress(TEXT);
  await app.pick(
    file("whole.bwz", archive),
    file("half.bwz", archive.subarray(0, archive.length >> 1)),
    file("renamed.dat", archive.subarray(0, -1)),
    file("headless.bwz", archive.subarray(4)),
    file("notes.txt.bbwt", TEXT_BBWT),
    file("headless.ebwt", TEXT),
  );
  await app.act("Verify");
  await expect(app.job("Verify whole.bwz")).toContainText(
    "unpacks to 3,000 bytes, which match its checksums. It was not compared with an original.",
  );
  for (const name of ["half.bwz", "renamed.dat", "headless.bwz"]) {
    await expect(app.job(`Verify ${name}`).getByRole("alert")).toContainText("is damaged");
  }
  await expect(app.job("Verify notes.txt.bbwt").getByRole("alert")).toContainText("Nothing was compared");
  await expect(app.job("Verify headless.ebwt").getByRole("alert")).toContainText("is not a collection");
  await expect(app.page.locator(".verdict")).toHaveCount(1);
});

test("a stored input that is deleted is never mistaken for the next file of its name", async ({
  app,
  otherTab,
}) => {
  const store = async (tab, text) => {
    await tab.pick(file("word.bwz", compress(Buffer.from(text))));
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
  const archive = compress(TEXT);
  await app.pick(file("REPORT.CSV.BWZ", archive));
  await expect(app.page.locator(".action.primary strong")).toHaveText("Decompress");
  await app.act("Invert");
  await app.button("Decompress it", app.job("Invert REPORT.CSV.BWZ")).click();
  await expect(app.storedNames()).toHaveText(["REPORT.CSV"]);

  const names = {
    "report.v1.2.csv (1).bwz": "report.v1.2 (1).csv",
    "firefox.csv(2).bwz": "firefox(2).csv",
    "safari.tar-1.bwz": "safari-1.tar",
    "windows.txt - Copy.bwz": "windows - Copy.txt",
    "late.csv.bwz (1)": "late (1).csv",
    "app.log-20240101.bwz": "app.log-20240101",
  };
  await app.pick(...Object.keys(names).map((name) => file(name, archive)), file("word.bbwt", "annbaa"));
  await app.act("Decompress");
  await app.button("Invert it", app.job("Decompress word.bbwt")).click();
  await expect(app.storedNames()).toHaveText(["REPORT.CSV", ...Object.values(names), "word"].reverse());
});
