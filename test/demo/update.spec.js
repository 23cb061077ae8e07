import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./fixtures.js";
import { serveDemo } from "./site.js";

/** Makes a copy of the build into a later one, as far as its service worker can tell. */
function release(folder) {
  const edit = (name, from, to) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), "utf8").replace(from, to));
  edit("index.html", "<body", '<body class="later"');
  edit("sw.js", /("index.html",revision:")/, "$1later");
}

test("Update reloads its own tab, on a first visit too, and no other", async ({ built, sharedTab }) => {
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
  await updateOf(second).click();
  await expect(second.locator("body")).toHaveClass("later");
  await second.close();
  await site.close();
});
