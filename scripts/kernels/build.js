// Compiles lib/core/kernels to WebAssembly, and writes it with the kernels' signatures as a module.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

const root = new URL("../../", import.meta.url);
const output = new URL("lib/core/wasm/binary.generated.ts", root);
const read = (path) => readFileSync(new URL(path, root), "utf8");

/** The same code in AssemblyScript's dialect, which has no type imports, file endings or structural types. */
function toDialect(source) {
  return source
    .replace(/^(import|export) (type )?\{([^}]*)\} from "(.*)\.ts";/gm, (_, verb, __, names, path) => {
      return `${verb} {${names.replaceAll("type ", "")}} from "${path}";`;
    })
    .replace(/^export interface /gm, "@unmanaged export class ");
}

/** The shape (see lib/core/wasm/machine.ts) of each parameter of each function in `names`. */
function signaturesOf(parser, names) {
  const statements = parser.sources.flatMap((source) => (source.isLibrary ? [] : source.statements));
  const shapeOf = (type) => {
    const name = type.name.identifier.text;
    if (name === "int") return "int";
    if (["Bytes", "Words", "Ints", "View"].includes(name)) return "array";
    const { members } = statements.find((node) => node.members && node.name?.text === name);
    return Object.fromEntries(members.map((field) => [field.name.text, shapeOf(field.type)]));
  };
  const parametersOf = (name) =>
    statements.find((node) => node.signature && node.name.text === name).signature.parameters;
  return Object.fromEntries(names.map((name) => [name, parametersOf(name).map(({ type }) => shapeOf(type))]));
}

async function compile(sources) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  let parsed;
  const flags =
    "-O3 --noAssert --runtime stub --enable simd --importMemory --use abort= --outFile kernels.wasm";
  const { error, stderr } = await asc.main(["index.ts", ...flags.split(" "), ...process.argv.slice(2)], {
    readFile: (path) => sources[basename(path)] ?? null,
    writeFile: (_, contents) => {
      binary = contents;
    },
    listFiles: () => [],
    transforms: [
      class {
        afterParse(parser) {
          parsed = parser;
          // A call costs more than the body of most helpers.
          this.binaryen.setAlwaysInlineMaxSize(120);
        }
      },
    ],
  });
  if (error) throw new Error(`The kernels do not compile to WebAssembly:\n${stderr}`);
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(binary));
  const names = exported.filter(({ kind }) => kind === "function").map(({ name }) => name);
  return { binary, signatures: signaturesOf(parsed, names) };
}

const files = readdirSync(new URL("lib/core/kernels/", root));
const sources = Object.fromEntries(files.map((file) => [file, toDialect(read(`lib/core/kernels/${file}`))]));
sources["portable.ts"] = read("scripts/kernels/portable.as");

const inputs = JSON.stringify([
  sources,
  process.argv.slice(2),
  read("scripts/kernels/build.js"),
  read("package.json"),
]);
const header = `// Written by scripts/kernels/build.js from sources ${createHash("sha256").update(inputs).digest("hex")}.`;
if (!existsSync(output) || !readFileSync(output, "utf8").startsWith(header)) {
  const { binary, signatures } = await compile(sources);
  const lines = [
    header,
    'import type { Shape } from "./machine.ts";',
    `export const BINARY: string = "${Buffer.from(binary).toString("base64")}";`,
    `export const SIGNATURES: Record<string, Shape[]> = ${JSON.stringify(signatures)};`,
  ];
  writeFileSync(output, `${lines.join("\n")}\n`);
}
