import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { emitDeclarations } from "../support/declarations.js";

const tsc = fileURLToPath(new URL("../../node_modules/typescript/bin/tsc", import.meta.url));

test("`using` compiles where the lib has Symbol.dispose, and the declarations compile where it has not", () => {
  const folder = mkdtempSync(join(tmpdir(), "bbwt-using-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  emitDeclarations(folder);
  const errorsOf = (keyword, lib) => {
    const program = `import { createClient } from "./index.js";
      ${keyword} client = createClient();
      ${keyword} text = await client.index("");
      ${keyword} records = await client.indexSequences([]);`;
    writeFileSync(join(folder, "main.ts"), program);
    const options = ["--noEmit", "--strict", "--target", "es2022", "--module", "preserve", "--lib", lib];
    return spawnSync(process.execPath, [tsc, ...options, "main.ts"], { cwd: folder, encoding: "utf8" })
      .stdout;
  };
  expect(errorsOf("using", "es2022,dom,esnext.disposable")).toBe("");
  expect(errorsOf("const", "es2022,dom")).toBe("");
}, 60_000);
