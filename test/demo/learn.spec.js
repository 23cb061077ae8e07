import { naiveBbwt, naiveBwt, naiveFactors } from "../support/naive.ts";
import { expect, HOSTILE, test } from "./fixtures.js";

const words = (text) => text.split(" ");
const output = (app, name) => app.page.getByRole("status", { name, exact: true });
const column = (app, table, number) =>
  app.page.getByRole("figure", { name: table }).locator(`td:nth-child(${number})`);
const factorsOf = (app) =>
  app.page
    .locator(".factors li")
    .evaluateAll((items) =>
      items.map((item) => Array.from(item.querySelectorAll("b"), (b) => b.textContent).join("")),
    );

test("opens on the paper's example, and steps through its inverse", async ({ app }) => {
  await app.open("Learn");
  expect(await factorsOf(app)).toEqual(words("c bbc acbbcad acbad acb a"));
  await expect(app.page.locator(".type")).toHaveText(
    words("S* S* S L S* L S* S L S* L S* L L S* L S* L L S*"),
  );
  await expect(column(app, "ω-order", 2)).toHaveText(
    words("20 17 12 5 15 10 19 14 7 2 8 3 9 18 13 6 4 1 16 11"),
  );
  await expect(column(app, "ω-order", 4).nth(8)).toHaveText("bbcadacbbcadacbbca…");
  await expect(column(app, "ω-order", 5).locator("mark")).toHaveText([..."abddbcccccbbbaaabcaa"]);
  await expect(column(app, "whole text", 2)).toHaveText(
    words("21 20 17 12 5 15 10 19 14 2 7 3 8 4 9 18 13 1 6 16 11"),
  );

  const rebuilt = output(app, "Text so far");
  const clicks = [
    ["Step", "a"],
    ["Step", "aa"],
    ["Finish the cycle", "acba"],
    ["Back", "aca"],
    ["Step", "acba"],
    ...words("acbadacba acbbcadacbadacba bbcacbbcadacbadacba cbbcacbbcadacbadacba").map((text) => [
      "Finish the cycle",
      text,
    ]),
  ];
  for (const [name, text] of clicks) {
    await app.button(name).click();
    await expect(rebuilt).toHaveText(text);
  }
  await expect(app.page.locator(".narration")).toContainText("the text is back");
});

test("follows what is typed, with escapes for bytes that are not printable", async ({ app }) => {
  await app.open("Learn");
  const shown = (bytes) =>
    Array.from(bytes, (byte) =>
      byte > 126 ? `\\x${byte.toString(16)}` : String.fromCharCode(byte).replace(" ", "␣"),
    ).join("");
  const field = app.page.getByLabel("Your text");
  for (const text of ["abaababaabaab", "aaaa", "é $", HOSTILE, "ba".repeat(500)]) {
    await field.fill(text);
    const bytes = Buffer.from(text).subarray(0, 64);
    const ordinary = naiveBwt(bytes);
    await expect(output(app, "BBWT")).toHaveText(shown(naiveBbwt(bytes).bytes));
    await expect(output(app, "BWT")).toHaveText(
      shown(ordinary.bytes.toSpliced(ordinary.primaryIndex, 0, 36)),
    );
    expect(await factorsOf(app)).toEqual(naiveFactors(bytes).map(shown));
  }
  await expect(app.page.getByRole("alert")).toContainText("first 64 bytes");
  await field.fill("");
  await expect(app.page.getByText("The empty text has no factors")).toBeVisible();
});
