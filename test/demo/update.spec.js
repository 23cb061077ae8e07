import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { drive, expect, FIREFOX_TOO, file, test } from "./fixtures.js";
import { serveDemo } from "./site.js";

/** Makes a copy of the build into a later one: its script changes, gets a new name, and the old is gone. */
function release(folder) {
  const edit = (name, from, to) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), "utf8").replace(from, to));
  const script = `assets/${readdirSync(join(folder, "assets")).find((name) => /^index-.*\.js$/.test(name))}`;
  const later = "assets/index-later.js";
  renameSync(join(folder, script), join(folder, later));
  edit(later, /$/, ';document.body.className="later";');
  edit("index.html", script, later);
  edit("sw.js", script, later);
  edit("sw.js", /("index.html",revision:")/, "$1later");
}

test(
  "Update brings a changed build to its own tab alone, with the stored files, offline too",
  FIREFOX_TOO,
  async ({ built, sharedTab }) => {
    const folder = test.info().outputPath("site");
    cpSync(built, folder, { recursive: true });
    const site = await serveDemo(folder);
    const visit = async (page) => {
      await page.goto(site.url);
      await expect(page.getByText("Works offline")).toBeVisible();
      await page.waitForFunction(() => navigator.serviceWorker.controller);
      return page;
    };
    const first = await visit(sharedTab);
    const second = await visit(await sharedTab.context().newPage());
    const updateOf = (page) => page.getByRole("button", { name: "Update" });

    const app = drive(second);
    await app.pick(file("word", "banana"));
    await app.act("Transform");
    await expect(app.storedNames()).toHaveCount(1);

    release(folder);
    await second.evaluate(async () => void (await navigator.serviceWorker.ready).update());
    await expect(updateOf(second)).toBeVisible();

    await second.setViewportSize({ width: 360, height: 740 });
    await second.evaluate(() => dispatchEvent(new Event("beforeinstallprompt")));
    await expect(second.getByRole("button", { name: "Install" })).toBeVisible();
    const tools = await second.locator(".masthead-tools").boundingBox();
    expect(tools.x + tools.width).toBeLessThanOrEqual(360);
    expect(tools.height).toBeLessThan(40);

    await first.bringToFront();
    await updateOf(first).click();
    await expect(first.locator("body")).toHaveClass("later");
    await expect(updateOf(first)).toHaveCount(0);
    await second.bringToFront();
    await expect(second.locator("body")).not.toHaveClass("later");
    // The old build still works, with no server and none of its files in the cache.
    await site.close();
    await app.button("Verify", app.job("Transform word")).click();
    await expect(app.job("Verify word.bbwt")).toContainText("matches the original");
    await updateOf(second).click();
    await expect(second.locator("body")).toHaveClass("later");
    await expect(second.getByText("Works offline")).toBeVisible();
    await expect(app.storedNames()).toHaveText(["word.bbwt"]);
    await second.close();
  },
);
