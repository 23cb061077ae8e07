// What a test does to the page from inside, to look at its storage or to hold its work still.

/** The number of files in the site's OPFS, listed or not. */
export function filesOnDisk(page) {
  return page.evaluate(async () => {
    const count = async (folder) => {
      let files = 0;
      for await (const entry of folder.values()) files += entry.kind === "file" ? 1 : await count(entry);
      return files;
    };
    return count(await navigator.storage.getDirectory());
  });
}

/** Makes Verify stop short of its end. The worker that compares has no name, unlike the SDK's. */
export function stallComparing(page) {
  return page.evaluate(() => {
    const silent = URL.createObjectURL(new Blob([], { type: "text/javascript" }));
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(options?.name ? url : silent, options);
      }
    };
  });
}

/** Keeps back all that the page says to its workers, until the function that this gives is called. */
export async function holdWorkers(page) {
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    const held = [];
    Worker.prototype.postMessage = function (...message) {
      held.push(() => postMessage.apply(this, message));
    };
    window.releaseWorkers = () => {
      Worker.prototype.postMessage = postMessage;
      for (const post of held) post();
    };
  });
  return () => page.evaluate(() => releaseWorkers());
}

/** Holds back timers from a second to a minute long. The function that this gives fires them, and tells their delays. */
export async function holdLongTimers(page) {
  await page.evaluate(() => {
    const { setTimeout } = window;
    window.heldTimers = [];
    window.setTimeout = (act, delay) =>
      delay >= 1000 && delay < 60_000 ? heldTimers.push({ act, delay }) : setTimeout(act, delay);
  });
  return () =>
    page.evaluate(() =>
      heldTimers.splice(0).map(({ act, delay }) => {
        act();
        return delay;
      }),
    );
}
