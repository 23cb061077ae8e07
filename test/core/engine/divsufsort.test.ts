import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { bwt, inverseBwt, suffixArray } from "../../../lib/core/index.ts";
import { seeded, shapes } from "../../support/random.ts";

const folder = mkdtempSync(join(tmpdir(), "bbwt-peer-"));
const peer = join(folder, "divsufsort");
const source = fileURLToPath(new URL("divsufsort.c", import.meta.url));
const isBuilt = spawnSync("cc", [source, "-o", peer, "-ldivsufsort"]).status === 0;
const isSkipped = !isBuilt && !process.env.CI;

afterAll(() => rmSync(folder, { recursive: true }));

describe.skipIf(isSkipped)(
  `libdivsufsort${isSkipped ? " (skipped: needs cc and libdivsufsort-dev)" : ""}`,
  () => {
    test.each(Object.entries(shapes))("agrees byte for byte on %s", (_, make) => {
      for (const length of [0, 1, 777, 150_000]) {
        const text = make(length, seeded(length));
        const output = execFileSync(peer, { input: text });
        const expected = {
          primaryIndex: output.readInt32LE(4 * length),
          bytes: output.subarray(4 * length + 4),
        };
        const actual = bwt(text);
        expect(Buffer.compare(Buffer.from(suffixArray(text).buffer), output.subarray(0, 4 * length))).toBe(0);
        expect(actual.primaryIndex).toBe(expected.primaryIndex);
        expect(Buffer.compare(actual.bytes, expected.bytes)).toBe(0);
        expect(Buffer.compare(inverseBwt(expected), text)).toBe(0);
      }
    });
  },
);
