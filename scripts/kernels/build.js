// Compiles the *.kernel.ts files of lib/core to WebAssembly, and writes it with the kernels' signatures as a module.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const root = new URL("../../", import.meta.url);
const output = new URL("lib/core/runtime/binary.generated.ts", root);
const ENTRY = "runtime/kernels.ts";
const SCRATCH_PAGES = 2;
const read = (path) => readFileSync(new URL(path, root), "utf8");

/** The same code in AssemblyScript's dialect, which has no type imports, file endings or structural types. */
function toDialect(source) {
  return source
    .replace(/^(import|export) (type )?\{([^}]*)\} from "(.*)\.ts";/gm, (_, verb, __, names, path) => {
      return `${verb} {${names.replaceAll("type ", "")}} from "${path}";`;
    })
    .replace(/^export interface /gm, "@unmanaged export class ")
    .replace(/ scratch\((.*)\);$/gm, " changetype<scratch>(memory.data(($1) << 2, 64));");
}

/** The shape (see lib/core/runtime/shape.ts) of each parameter of each function in `names`. */
function signaturesOf(parser, names) {
  const statements = parser.sources.flatMap((source) => (source.isLibrary ? [] : source.statements));
  const declared = (name) => {
    const found = statements.filter((node) => (node.members || node.signature) && node.name?.text === name);
    if (found.length !== 1)
      throw new Error(`The kernels must declare ${name} once, not ${found.length} times.`);
    return found[0];
  };
  const shapeOf = (type) => {
    const name = type.name.identifier.text;
    if (name === "int") return "int";
    if (["Bytes", "Words", "Ints", "View"].includes(name)) return "array";
    const { members } = declared(name);
    return Object.fromEntries(members.map((field) => [field.name.text, shapeOf(field.type)]));
  };
  const parametersOf = (name) => declared(name).signature.parameters;
  return Object.fromEntries(names.map((name) => [name, parametersOf(name).map(({ type }) => shapeOf(type))]));
}

async function compile(sources) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  let parsed;
  const flags =
    "-O3 --noAssert --runtime stub --enable simd --importMemory --zeroFilledMemory --use abort= --outFile kernels.wasm";
  const { error, stderr } = await asc.main([ENTRY, ...flags.split(" "), ...process.argv.slice(2)], {
    readFile: (path) => sources[path] ?? null,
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
  const module = new WebAssembly.Module(binary);
  // This throws if the scratch arrays outgrow the pages that lib/core/runtime/instance.ts leaves them.
  new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory({ initial: SCRATCH_PAGES }) } });
  const exported = WebAssembly.Module.exports(module);
  const names = exported.filter(({ kind }) => kind === "function").map(({ name }) => name);
  return { binary, signatures: signaturesOf(parsed, names) };
}

const files = readdirSync(new URL("lib/core/", root), { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file === ENTRY || file.endsWith(".kernel.ts"));
const sources = Object.fromEntries(files.sort().map((file) => [file, toDialect(read(`lib/core/${file}`))]));
sources["runtime/portable.ts"] = read("scripts/kernels/portable.as");

const inputs = JSON.stringify([
  sources,
  process.argv.slice(2),
  read("scripts/kernels/build.js"),
  JSON.parse(read("package.json")).devDependencies.assemblyscript,
]);
const header = `// Written by scripts/kernels/build.js from sources ${createHash("sha256").update(inputs).digest("hex")}.`;
if (!existsSync(output) || !readFileSync(output, "utf8").startsWith(header)) {
  const { binary, signatures } = await compile(sources);
  const lines = [
    header,
    'import type { Shape } from "./shape.ts";',
    `export const BINARY: string = "${Buffer.from(binary).toString("base64")}";`,
    `export const SIGNATURES: Record<string, Shape[]> = ${JSON.stringify(signatures)};`,
  ];
  writeFileSync(output, `${lines.join("\n")}\n`);
}
