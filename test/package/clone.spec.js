// Installing from git fetches the tools and builds. It is slow, so it has a file, and a worker, to itself.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "@playwright/test";
import { expectWorksInNode, installApp, snapshot } from "./install.js";

test("from a git URL", async () => {
  test.setTimeout(300_000);
  const home = mkdtempSync(join(tmpdir(), "bbwt-clone-"));
  try {
    await snapshot(join(home, "source"));
    await installApp(join(home, "app"), `git+${pathToFileURL(join(home, "source"))}`);
    await expectWorksInNode(join(home, "app"));
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
});
