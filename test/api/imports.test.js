import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { parseSync, Visitor } from "vite";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../../", import.meta.url));

/** Each part, and the others that it may import. The demo and the command import the package by name, as any app does. */
const ALLOWED = {
  demo: [],
  "lib/cli": [],
  worker: ["lib/platform", "lib/core", "lib/formats", "lib/store", "lib/plans", "lib/memory", "lib/contract"],
  "lib/index.ts": ["lib/client", "lib/formats", "lib/platform"],
  "lib/light.ts": ["lib/client", "lib/contract"],
  "lib/client": ["lib/platform", "lib/formats", "lib/store", "lib/plans", "lib/memory", "lib/contract"],
  "lib/core": ["lib/plans", "lib/memory", "lib/contract"],
  "lib/formats": ["lib/memory", "lib/contract"],
  "lib/store": ["lib/memory", "lib/contract"],
  "lib/plans": ["lib/platform", "lib/contract"],
  "lib/platform": ["lib/contract"],
  "lib/memory": ["lib/contract"],
  "lib/contract": [],
};

const partOf = (path) => Object.keys(ALLOWED).find((part) => `${path}/`.startsWith(`${part}/`));

function sourcesIn(folder) {
  if (!existsSync(root + folder)) return [];
  return readdirSync(root + folder, { recursive: true })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((path) => /\.tsx?$/.test(path) && !path.includes("/node_modules/"));
}

/** The files of this project that a file imports, types included. */
function importsOf(path) {
  const specifiers = [];
  const note = ({ source }) => specifiers.push(source?.value);
  new Visitor({
    ImportDeclaration: note,
    ImportExpression: note,
    ExportNamedDeclaration: note,
    ExportAllDeclaration: note,
    TSImportType: note,
  }).visit(parseSync(path, readFileSync(root + path, "utf8")).program);
  return specifiers.filter((name) => name?.startsWith(".")).map((name) => posix.join(path, "..", name));
}

test("imports go one way", () => {
  const imports = ["lib", "worker", "demo"]
    .flatMap(sourcesIn)
    .flatMap((from) => importsOf(from).map((to) => [from, to]));
  expect(imports).toContainEqual(["lib/index.ts", "lib/client/api/client.ts"]);
  const isAllowed = (from, to) => from !== undefined && [from, ...ALLOWED[from]].includes(to);
  expect(imports.filter(([from, to]) => !isAllowed(partOf(from), partOf(to)))).toEqual([]);
});
