import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Workspace } from "../../lib/core/runtime/workspace.ts";
import { ebwt } from "../../lib/core/transforms/ebwt.ts";
import { needsShared, readShared, readSharedJson, sharedFolder } from "../support/shared.ts";
import { asStrings, cutEvery, outcome, outcomeOfPieces, readPieces } from "./reading.ts";

/** The words of our messages for the causes that the cases describe. */
const MESSAGES = {
  "truncated gzip": /gzip data ends early/,
  "short qualities": /"r2".* has 3 letters and 2 qualities/,
  "a saved error page": /looks like HTML/,
  "letters with no header": /line 1 is not a header.* in an array/,
  "BGZF that stops between blocks, inside a record": /ends inside record 2 \("r2"/,
  "ordinary gzip followed by other data": /other data follows/,
  "short qualities, before a healthy record": /^Cannot read the input, line 4: /,
};

describe.skipIf(!sharedFolder)(`public files and cases${needsShared}`, () => {
  test("each file is read as Biopython reads it, or refused with its line", async () => {
    const files = Object.entries(readSharedJson("data/sequences/expected.json"));
    expect(files.length).toBeGreaterThan(0);
    for (const [name, { error, orRefuse, ...expected }] of files) {
      const bytes = readShared(`data/sequences/${name}`);
      const found = await outcome(bytes);
      if (error || (orRefuse && found.code)) {
        expect(found, name).toEqual({ code: "invalid-input", message: expect.stringMatching(/line \d+/) });
        continue;
      }
      const collection = await readPieces(cutEvery(bytes, 61));
      const { names } = asStrings(collection);
      expect(asStrings(collection), name).toEqual(found);
      const summary = {
        records: collection.sequences.ends.length,
        letters: collection.sequences.bytes.length,
        firstName: names[0],
        lastName: names.at(-1),
        ebwtSha256: createHash("sha256")
          .update(ebwt(collection.sequences, new Workspace()).bytes)
          .digest("hex"),
      };
      expect(summary, name).toEqual(expected);
    }
  });

  test("each case gives its records or its cause, whole and byte by byte", async () => {
    const cases = ["sequences", "sequencer-files"].flatMap(
      (name) => readSharedJson(`cases/${name}.json`).cases,
    );
    expect(cases.length).toBeGreaterThan(0);
    for (const { kind, text, base64, names, sequences, error } of cases) {
      const bytes = base64 ? Buffer.from(base64, "base64") : Buffer.from(text);
      const expected = error
        ? { code: error, message: expect.stringMatching(MESSAGES[kind]) }
        : { names, sequences };
      expect(await outcome(bytes), kind).toEqual(expected);
      expect(await outcomeOfPieces(cutEvery(bytes, 1)), kind).toEqual(expected);
    }
  });
});
