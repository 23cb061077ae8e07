import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { OPTION_NAMES } from "../../lib/contract/options.ts";
import { emitDeclarations } from "../support/declarations.js";
import { surfaceOf } from "./surface.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

let folder;
let entries;

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "bbwt-types-"));
  emitDeclarations(folder);
  const seen = new Set();
  // `bbwt/client` is listed only where it differs from `bbwt`.
  const isNew = (path, { text }) => (path === "./client" ? !seen.has(text) : seen.add(text));
  entries = Object.entries(JSON.parse(read("package.json")).exports)
    .filter(([, { types }]) => types?.startsWith("./dist/types/"))
    .map(([path, { types }]) => [
      `bbwt${path.slice(1)}`,
      surfaceOf(types.replace("./dist/types", folder)).filter((item) => isNew(path, item)),
    ]);
});

afterAll(() => rmSync(folder, { recursive: true }));

test("the public API is as report.txt says; after a change that is meant, run `npx vitest run test/api -u`", async () => {
  const sections = entries.flatMap(([entry, surface]) =>
    [true, false].flatMap((wanted) => [
      wanted ? `// ===== Exports of "${entry}"` : `// ===== Types that the exports of "${entry}" mention`,
      ...surface.filter(({ exported }) => exported === wanted).map(({ text }) => text),
    ]),
  );
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("report.txt");
});

test("every export, and every member that it shows, has a doc comment", () => {
  expect(entries.flatMap(([, surface]) => surface.flatMap(({ undocumented }) => undocumented))).toEqual([]);
});

test("every option is in OPTION_NAMES, so that using it gets no warning", () => {
  const texts = entries.flatMap(([, surface]) => surface.map(({ text }) => text));
  const ofOptionTypes = texts.filter((text) => /^(interface|type) \w*(Options|Query)\b/.test(text));
  const ofCalls = texts.filter((text) => !text.startsWith("class BbwtError"));
  const inline = ofCalls.flatMap((text) => text.match(/\b(options|query)\??:[^{),]*\{[^}]*\}/g) ?? []);
  const names = [...ofOptionTypes, ...inline].flatMap((text) => text.match(/(?<=^ +)\w+(?=\??:)/gm) ?? []);
  expect(names).toContain("blockSize");
  expect(names.filter((name) => !OPTION_NAMES.has(name))).toEqual([]);
});

test("docs/api.md names every export and every member", () => {
  const words = new Set(
    read("docs/api.md")
      .replace(/^```[\s\S]*?^```/gm, "")
      .match(/`[^`]+`/g)
      .join(" ")
      .match(/\w+/g),
  );
  const names = entries.flatMap(([, surface]) =>
    surface.flatMap(({ name, exported, members }) => (exported ? [name, ...members] : members)),
  );
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
