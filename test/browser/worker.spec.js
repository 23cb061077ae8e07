import { expect, test } from "../support/fixtures.js";

test("the worker starts with the first call, stays warm, and ends when idle", async ({ page }) => {
  const counts = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const counts = [workers.length];
    await client.bbwt("one");
    await sleep(200);
    await client.bbwt("two");
    counts.push(workers.length);
    await until(() => workers[0].ended);
    await client.bbwt("three");
    return [...counts, workers.length];
  });
  expect(counts).toEqual([0, 1, 2]);
});

test("a new worker needs no network", async ({ page, origin }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  expect(await page.evaluate(async () => latin(await client.bbwt("banana")))).toBe("annbaa");
  await page.evaluate(() => fetch("/probe").then(() => {}));
  await expect.poll(() => requests.filter((url) => url.startsWith("http"))).toEqual([`${origin}/probe`]);
});

const onJob = (code) =>
  `addEventListener("message", ({ data }) => { if (data.path?.[0] === "run") { ${code} } })`;
const stallJobs = `Blob.prototype.arrayBuffer = () => new Promise(() => {})`;

const faults = {
  "is not found": [undefined, /failed to load/],
  "throws as it loads": ["throw new Error('broken')", /failed to load|did not start/],
  "throws in a job": [`${stallJobs}; ${onJob("throw new Error('broken')")}`, /crashed.*broken/],
  "closes itself": [`${stallJobs}; ${onJob("close()")}`, /ended from outside/],
  "is of another release": [
    `postMessage({ id: "1", type: "APPLY", path: ["ready"], argumentList: [{ type: "RAW", value: 0 }] })`,
    /another release/,
  ],
};

for (const [fault, [code, message]] of Object.entries(faults)) {
  test(`a worker that ${fault} fails its call, and the next call works`, async ({ page }) => {
    const result = await page.evaluate(async (code) => {
      const broken = code ? workerAfter(code) : "/missing.js";
      const { client, workers } = watchedClient((index) => (index === 0 ? broken : "/dist/worker.js"));
      const [first, next] = [failure(client.bbwt(new Blob(["banana"]))), client.bbwt("banana")];
      return { error: await first, next: latin(await next), ended: workers[0].ended };
    }, code);
    const error = { code: "worker-failed", message: expect.stringMatching(message) };
    expect(result).toMatchObject({ error, next: "annbaa", ended: true });
  });
}

test("a worker that is terminated in mid-transform fails its call", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const call = client.bbwt(noise(20_000_000), { onProgress: () => workers[0].terminate() });
    return [(await failure(call)).code, latin(await client.bbwt("banana"))];
  });
  expect(result).toEqual(["worker-failed", "annbaa"]);
});

test("a worker that never answers fails every waiting call after one time-out", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { setInterval } = window;
    window.setInterval = (callback, delay) => setInterval(callback, delay / 100);
    const { client, workers } = watchedClient(URL.createObjectURL(new Blob([], { type: "text/javascript" })));
    return {
      errors: await Promise.all(["a", "b"].map((text) => failure(client.bbwt(text)))),
      workers: workers.length,
    };
  });
  const error = { code: "worker-failed", message: expect.stringContaining("did not start") };
  expect(result).toMatchObject({ errors: [error, error], workers: 1 });
});

test("a createWorker that throws is worker-failed, with the cause", async ({ page }) => {
  const result = await page.evaluate(() => {
    const createWorker = () => new Worker("http://[");
    return failure(sdk.createClient({ createWorker }).bbwt("banana"));
  });
  expect(result).toMatchObject({ code: "worker-failed", cause: "SyntaxError" });
});

test("a failed allocation is out-of-memory, and the next call gets a new worker", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const scarce = `for (const name of ["Int32Array", "Uint32Array"]) self[name] = new Proxy(self[name], {
      construct(type, args) {
        if (args[0] > 500000) throw new RangeError("Array buffer allocation failed");
        return new type(...args);
      },
    })`;
    const { client, workers } = watchedClient(workerAfter(scarce));
    const error = await failure(client.suffixArray(noise(1_000_000)));
    return { error, next: latin(await client.bbwt("banana")), workers: workers.length };
  });
  expect(result).toMatchObject({ error: { code: "out-of-memory" }, next: "annbaa", workers: 2 });
});

test("a client works inside a worker, store and all", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const script = `import { createClient } from "${location.origin}/dist/index.js";
      self.Worker = class extends Worker {
        constructor(...args) {
          postMessage({ isConstructing: true });
          super(...args);
          postMessage({ isConstructing: false });
        }
      };
      const { store } = createClient({ namespace: "${namespace}" });
      await store.bbwt("result", "banana");
      postMessage({ text: await (await store.open("result")).text() });`;
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    // Only when Playwright drives Firefox, one `new Worker` in thirty never returns inside a worker.
    // That stall alone earns another try.
    for (let tries = 0; tries < 5; tries++) {
      const worker = new Worker(url, { type: "module" });
      const outcome = await new Promise((resolve) => {
        let stall;
        worker.onerror = ({ message }) => resolve({ error: message });
        worker.onmessage = ({ data }) => {
          clearTimeout(stall);
          if (data.isConstructing) stall = setTimeout(resolve, 5000);
          if ("text" in data) resolve(data);
        };
      });
      worker.terminate();
      if (outcome) return outcome;
    }
    return { error: "`new Worker` never returned." };
  });
  expect(result).toEqual({ text: "annbaa" });
});
