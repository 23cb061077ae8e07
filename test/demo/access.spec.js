import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, file, test } from "./fixtures.js";
import { keyboardOf } from "./keyboard.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
/** The rules whose verdict depends on colours or layout. The others need only one look. */
const BY_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"];

test("axe finds nothing in any view: light on a desktop, dark on a phone", async ({ app }) => {
  const { page } = app;
  await page.evaluate(AXE);
  const faults = [];
  const looks = [
    { theme: "light", size: page.viewportSize(), runOnly: BY_LOOKS },
    { theme: "dark", size: { width: 360, height: 740 } },
  ];
  const check = async (view, { theme, runOnly }) => {
    const found = await page.evaluate(async (runOnly) => {
      await Promise.allSettled(document.getAnimations().map((animation) => animation.finished));
      const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], selectors: false });
      const { scrollWidth, clientWidth } = document.documentElement;
      const faults = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
      return scrollWidth > clientWidth ? [...faults, "the page scrolls sideways"] : faults;
    }, runOnly);
    faults.push(...found.map((fault) => `${view}, ${theme}: ${fault}`));
  };
  // A view starts in the look that the last one ended in, since a change takes time.
  const inspect = async (view) => {
    await expect(page.locator("main [aria-busy=true]")).toHaveCount(0);
    await check(view, looks[0]);
    const [{ theme, size }] = looks.reverse();
    await page.setViewportSize(size);
    await app.button(`Use the ${theme} theme`).click();
    await check(view, looks[0]);
  };
  const input = file(`${"long".repeat(30)}.fa`, ">gene\nGATTACAGATTACA\n");

  await app.pick(input);
  await app.act("Decompress");
  await app.act("Transform");
  await app.button(`Delete ${input.name}.bbwt`).click();
  await inspect("Files");

  for (const [view, ready] of [
    ["See it", "Statistics"],
    ["Sequences", "Records"],
  ]) {
    await app.open(view);
    await app.pick(input);
    await expect(app.region(ready)).toBeVisible();
    await inspect(view);
  }

  await app.open("Learn");
  await page.getByLabel("Your text").fill("fedcbaé");
  await app.button("Finish the cycle").click();
  await inspect("Learn");

  await app.open("Search");
  await app.pick(input);
  await page.getByLabel("Circular sequences").check();
  await page.getByLabel("A list").check();
  await page.getByLabel("Patterns", { exact: true }).fill("motif ACAGA\nno bases");
  await expect(page.locator(".hits li")).toHaveCount(2);
  await inspect("Search for a list");
  await app.button("A guide’s off-targets").click();
  await expect(page.locator(".mismatch").first()).toBeVisible();
  await inspect("Search for a guide");
  await app.button("A gene’s matches").click();
  await expect(page.locator(".lanes")).toBeVisible();
  await inspect("Search for a gene");
  expect(faults).toEqual([]);
});

test("it works by keyboard alone", async ({ app }) => {
  const { page } = app;
  const { tabTo, press } = keyboardOf(page);

  await tabTo(page.locator("input[type=file]"));
  await press(app.button("A Fibonacci word"));
  await expect(app.button("Leave out fibonacci.txt")).toBeVisible();
  await press(page.locator(".action").first());
  await expect(app.storedNames()).toHaveText(["fibonacci.txt.bbwt"]);
  await press(app.button("Delete fibonacci.txt.bbwt"));
  await press(app.button("Delete for good"));
  await expect(app.storedNames()).toHaveCount(0);
  await expect(app.region("Stored files")).toBeFocused();

  await press(page.getByRole("link", { name: "Learn" }), "Shift+Tab");
  await expect(page.getByRole("main")).toBeFocused();
  await tabTo(page.getByLabel("Your text"));
  await page.keyboard.type("banana");
  await press(app.button("Finish the cycle"));
  await page.keyboard.press("Space");
  await expect(page.getByRole("status", { name: "Text so far" })).toHaveText("ana");
});
