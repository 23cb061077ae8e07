import { untilQuiet, watchMemory } from "./processes.js";

/**
 * Loads the bench page and picks `paths` in its file input. Functions that are given to the tab run
 * in the page, as `(bench, argument) => …`, so they cannot use the variables round them.
 */
export async function openTab(page, { url, uploadPath, options }, paths) {
  await page.goto(url);
  if (paths.length > 0) await page.setInputFiles("input", paths);
  const run = (call, argument) => page.evaluate(`(${call})(bench, ${JSON.stringify(argument)})`);
  await run((bench, options) => void Object.assign(bench.options, options), options);
  await untilQuiet();

  return {
    run,

    /** Times a call, with the worker started but its code still cold: `{ seconds, memory }`. */
    async measure(call, argument) {
      await run(({ client }) => client.bbwt("a").then(() => {}));
      const peak = watchMemory();
      const seconds = await page.evaluate(`bench.time(${call}, ${JSON.stringify(argument)})`);
      return { seconds, memory: peak() };
    },

    /** Writes the last result's bytes to a file, over those saved before, and gives its path. */
    async saveResult() {
      await run(async ({ result }) => {
        const response = await fetch("/", { method: "PUT", body: new Blob([result]) });
        if (!response.ok) throw new Error(await response.text());
      });
      return uploadPath;
    },
  };
}
