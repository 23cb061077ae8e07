import { expect, file, test } from "./fixtures.js";
import { TEXT, TEXT_BBWT } from "./inputs.js";

// A sandboxed page has no origin, so the browser really denies it OPFS, locks and service workers.
test.use({
  siteOptions: {
    headers: {
      "Content-Security-Policy": "sandbox allow-scripts allow-downloads",
      "Access-Control-Allow-Origin": "*",
    },
  },
});

test("with no OPFS, results are kept in memory", async ({ app }) => {
  await expect(app.region("Stored files")).toContainText("This window cannot store files");
  await app.pick(file("notes.txt", TEXT));
  await app.act("Transform");
  const transform = app.job("Transform notes.txt");
  expect((await app.download(app.button("Download", transform))).bytes).toEqual(TEXT_BBWT);
  await app.button("Invert", transform).click();
  expect((await app.download(app.button("Download notes.txt"))).bytes).toEqual(TEXT);
  await app.act("Verify");
  await expect(app.job("Verify notes.txt")).toContainText("comes back the same");
  await expect(app.storedNames()).toHaveCount(2);

  await app.button("See it", transform).click();
  await expect(app.figure("Bytes")).toHaveText("3,000");

  await app.open("Search");
  await app.pick(file("word", "banana"));
  await app.page.getByRole("searchbox").fill("ana");
  await expect(app.page.locator(".hit-count")).toHaveText("2 hits");
  await expect(app.button("Save the index")).toHaveCount(0);
});
