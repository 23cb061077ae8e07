import { naiveBwt, naiveFactors } from "../support/naive.ts";
import { expect, file, test } from "./fixtures.js";
import { countRuns, onDisk, TEXT, TEXT_BBWT } from "./inputs.js";

/** A picture's pixels in reading order, each as one number. */
function pixelsOf(app, title) {
  return app.page.getByRole("img", { name: title }).evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return [...new Uint32Array(data.buffer)].filter((pixel) => pixel !== 0);
  });
}

const barsOf = (app) =>
  app.page
    .locator(".plot i")
    .evaluateAll((bars) => bars.map(({ title }) => Number(title.replace(/\D/g, ""))));

test("draws a file's bytes and factors, and gives its statistics", async ({ app }) => {
  await app.open("See it");
  await app.pick(file("notes.txt", TEXT));
  const factors = naiveFactors(TEXT);
  const expected = {
    Bytes: TEXT.length,
    "Byte values used": new Set(TEXT).size,
    Factors: factors.length,
    "Runs in the BBWT": countRuns(TEXT_BBWT),
    "Runs in the BWT": countRuns(naiveBwt(TEXT).bytes),
  };
  for (const [label, value] of Object.entries(expected)) {
    await expect(app.figure(label)).toHaveText(value.toLocaleString("en"));
  }
  expect(await barsOf(app)).toEqual(factors.map(({ length }) => length));

  const before = await pixelsOf(app, "Before");
  const colourOf = new Map(before.map((pixel, at) => [TEXT[at], pixel]));
  expect(new Set(colourOf.values()).size).toBe(colourOf.size);
  expect(await pixelsOf(app, "After the BBWT")).toEqual(Array.from(TEXT_BBWT, (byte) => colourOf.get(byte)));

  // Millions of factors share the bars, and a long one among them still shows.
  await app.pick(onDisk("many", `${"c".repeat(1_500_000)}bcccc${"a".repeat(1_499_999)}`));
  await expect(app.figure("Factors")).toHaveText("3,000,000");
  expect(await barsOf(app)).toEqual(Array.from({ length: 96 }, (_, bar) => (bar === 48 ? 5 : 1)));
  const spelled = app.page.locator(".spelled");
  await app.page.getByRole("slider").press("End");
  await expect(spelled).toHaveText(["a".repeat(108), /^c+b?c*$/]);

  await app.pick(file("empty", ""));
  await expect(app.figure("Bytes")).toHaveText("0");

  await app.pick(onDisk("huge", "start", 5e9));
  await expect(app.job("Analyse huge").getByRole("alert")).toContainText("the limit is");
  await app.button("Look at only the first 10 MB").click();
  await expect(app.job("Analyse huge (first 10 MB)")).toContainText(/Running|Done/);
  await app.page.getByRole("slider").press("End");
  await expect(app.region("Bytes")).toContainText("Read from byte 9,999,892");

  await app.drop(["one", "1"], ["two", "2"]);
  await expect(app.page.getByRole("alert")).toContainText("Only one file fits here");
});

test("the slider stays put, through a scroll and a visit to another view", async ({ app }) => {
  const { page } = app;
  await page.setViewportSize({ width: 360, height: 740 });
  await app.open("See it");
  await app.pick(file("half binary", Buffer.concat([Buffer.alloc(9000, " "), Buffer.alloc(9000, 1)])));
  await expect(app.figure("Bytes")).toHaveText("18,000");
  const slider = page.getByRole("slider");
  const place = () => slider.evaluate((input) => [input.offsetLeft, input.offsetTop, input.offsetWidth]);
  await slider.press("Home");
  await expect(page.locator(".spelled").first()).toHaveText("␣".repeat(108));
  const atStart = await place();
  await slider.press("End");
  await expect(page.locator(".spelled").first()).toContainText("\\x01");
  expect(await place()).toEqual(atStart);

  const picture = page.getByRole("img", { name: "Before" });
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setTouchEmulationEnabled", { enabled: true });
  for (const target of [picture, slider]) {
    await target.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const { x, y, height } = await target.boundingBox();
    const top = await page.evaluate(() => scrollY);
    const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", { x: x + 60, y: y + height / 2 });
    for (const down of [20, 60]) await touch("touchMove", { x: x + 60, y: y + height / 2 + down });
    await touch("touchCancel");
    await expect.poll(() => page.evaluate(() => scrollY)).toBeLessThan(top);
    await expect(slider).toHaveValue("71");
  }
  await session.detach();
  await app.open("Files");
  await app.open("See it");
  await expect(slider).toHaveValue("71");
  await picture.click({ position: { x: 100, y: 1 } });
  await expect(slider).toHaveValue("0");
});
