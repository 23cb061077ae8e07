// The build of an earlier commit, and running it in turns with the present one.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cachePath } from "./inputs/cache.js";
import { atMost, fixed, note } from "./report.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The commits to which a suite's targets under `--against` are ratios: the first release, and the latest. */
export const FIRST_RELEASE = "22b359d";
export const RELEASE = "35fb333";
/** What holds where a suite has no target of its own: nothing gets slower. */
const USUAL_TARGETS = { [RELEASE]: 1.05 };

const git = (...words) => execFileSync("git", words, { cwd: ROOT, maxBuffer: 2 ** 30, stdio: "pipe" });

/** The short hash of the commit that `revision` names, if it names one. */
export function findCommit(revision) {
  try {
    return git("rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`).toString().slice(0, 7);
  } catch {
    return undefined;
  }
}

/** The `dist` folder of a commit, built from its own lockfile when it is first needed. */
export function buildOf(commit) {
  const dist = cachePath("builds", commit);
  if (existsSync(dist)) return dist;
  note(`building ${commit}`);
  const tree = mkdtempSync(`${dist}-`);
  try {
    execFileSync("tar", ["-x"], { cwd: tree, input: git("archive", commit) });
    // stdout is only for the report.
    const npm = (...words) => execFileSync("npm", words, { cwd: tree, stdio: ["ignore", 2, 2] });
    npm("ci", "--include=dev", "--ignore-scripts");
    npm("run", "build");
    renameSync(join(tree, "dist"), dist);
  } finally {
    rmSync(tree, { recursive: true });
  }
  return dist;
}

/**
 * Takes one sample with `measure(browser)`. Under `--against` it then takes one with the earlier build,
 * which becomes the sample's `earlier`.
 */
export async function withEarlier(browser, measure) {
  const sample = await measure(browser);
  return browser.earlier ? { ...sample, earlier: await measure(browser.earlier) } : sample;
}

/** The cells that set a time beside the earlier build's, if there is one. `targets` are by commit. */
export function earlierCells(browser, seconds, earlierSeconds, targets = {}) {
  if (!browser.earlier) return {};
  const { commit } = browser.earlier;
  return {
    [`${commit}, seconds`]: fixed(earlierSeconds),
    [`÷ ${commit}`]: atMost(seconds / earlierSeconds, targets[commit] ?? USUAL_TARGETS[commit]),
  };
}
