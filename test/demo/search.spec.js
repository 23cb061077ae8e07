import { seeded, shapes } from "../support/random.ts";
import { expect, file, HOSTILE, test } from "./fixtures.js";

const partsOf = ({ page }) => ({
  box: page.getByRole("searchbox"),
  count: page.locator(".hit-count"),
  places: page.locator(".hits .place"),
  contexts: page.locator(".hits .context"),
});

/** Where a plain scan finds the pattern, as the page writes it. */
function scan(text, pattern) {
  return [...text.matchAll(new RegExp(`(?=${pattern})`, "g"))].map(({ index }) => index.toLocaleString("en"));
}

test("searches a file as one types, and reopens its saved index", async ({ app }) => {
  const { box, count, places, contexts } = partsOf(app);
  const letters = Buffer.from(shapes["two letters"](6000, seeded(2))).toString();
  const text = `${letters}\n${HOSTILE}\0é`;
  await app.open("Search");
  await app.pick(file("letters", text));

  await box.pressSequentially("abbabba");
  const hits = scan(text, "abbabba");
  await expect(count).toHaveText(`${hits.length} hits`);
  await expect(places).toHaveText(hits.slice(0, 10));
  await app.button("Next page").click();
  await expect(places).toHaveText(hits.slice(10, 20));

  await box.fill("ab");
  const many = scan(text, "ab");
  await app.button(`List all ${many.length.toLocaleString("en")}`).click();
  await expect(places).toHaveText(many.slice(0, 10));
  await expect(app.page.locator(".pager")).toContainText(`of ${many.length.toLocaleString("en")}`);
  await app.page.getByLabel("Go to hit").fill("1200");
  await expect(places).toHaveText(many.slice(1199, 1209));
  await box.fill("abc");
  await expect(count).toHaveText("No hits");

  await app.button("Save the index").click();
  await expect(app.job("Save letters.index")).toContainText("Done");
  await app.page.reload();
  await app.page.getByRole("button", { name: "letters.index" }).click();
  await box.fill("<img");
  await expect(contexts).toHaveText([`${letters.slice(-55)}\\n${HOSTILE}\\x00é`]);
  await expect(contexts.locator("mark")).toHaveText(["<img"]);
  await expect(app.page.locator("main img")).toHaveCount(0);
});

test("searches sequences, linear and circular", async ({ app }) => {
  const { box, count, places, contexts } = partsOf(app);
  const name = HOSTILE.replaceAll(" ", "/");
  const plasmids = file("plasmids.fa", `>${name}\nTTCAAGA\nATTCCGAA\n>tiny\nACG\n`);
  await app.open("Search");
  await app.pick(plasmids);
  await box.fill("gaattc");
  await expect(count).toHaveText("No hits");
  await app.button("Read it as sequences").click();
  await expect(places).toHaveText([`${name} 5`]);
  await expect(contexts).toHaveText(["TTCAAGAATTCCGAA"]);

  await app.page.getByLabel("Circular sequences").check();
  await app.pick(plasmids);
  await expect(places).toHaveText([`${name} 5`, `${name} 12`]);
  await expect(contexts).toHaveText(["TCAAGAATTCCGAA", "TTCCGAATTCAAGA"]);
  await expect(app.page.locator("main img")).toHaveCount(0);

  await app.button("Save the index").click();
  await app.open("Files");
  await app.button("Open plasmids.fa.index").click();
  await expect(app.job("Open plasmids.fa.index")).toContainText("Done");
  await box.fill("GACGACG");
  await expect(places).toHaveText(["tiny 2"]);
  await expect(contexts.locator("mark")).toHaveText(["GACGACG"]);
});
