import { expect, test } from "../support/fixtures.js";

test("progress rises to 1, at a modest rate, and stops when the call settles", async ({ page }) => {
  const { reports, late, elapsed } = await page.evaluate(async () => {
    const reports = [];
    const file = new Blob([noise(5_000_000)]);
    const start = performance.now();
    await client.bbwt(file, { onProgress: (progress) => reports.push(progress) });
    const [elapsed, count] = [performance.now() - start, reports.length];
    await sleep(150);
    return { reports, late: reports.length - count, elapsed };
  });
  const fractions = reports.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.some((fraction) => fraction > 0.1 && fraction < 1)).toBe(true);
  expect(fractions.indexOf(1)).toBe(fractions.length - 1);
  expect(reports.length).toBeLessThanOrEqual(2 + elapsed / 45);
  expect(reports[0]).toEqual({ fraction: 0, phase: "reading" });
  expect(late).toBe(0);
});

test("a progress callback that throws stops its call with that error, even at the end", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const thrown = new Error("from the callback");
    const throwingAt = (at) => ({
      onProgress({ fraction }) {
        if (fraction >= at) throw thrown;
      },
    });
    const calls = [0, 1].map((at) =>
      client.bbwt("banana", throwingAt(at)).catch((error) => error === thrown),
    );
    return [...(await Promise.all(calls)), latin(await client.bbwt("banana"))];
  });
  expect(results).toEqual([true, true, "annbaa"]);
});

test("abort rejects at once with its reason, ends the work, and spares other calls", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const [running, waiting] = [new AbortController(), new AbortController()];
    const seen = [];
    const onProgress = ({ phase }) => seen.push(phase);
    const first = client.bbwt(noise(12_000_000), { signal: running.signal, onProgress }).catch(String);
    const second = client.bbwt("never", { signal: waiting.signal }).catch(String);
    const third = client.bbwt("banana");
    const atOnce = (call) => Promise.race([call, sleep(0)]);

    await until(() => seen.length > 0);
    waiting.abort("no need");
    const secondReason = await atOnce(second);
    const endedByWaiting = workers[0].ended === true;
    running.abort("too slow");
    const count = seen.length;
    const firstReason = await atOnce(first);
    const next = latin(await third);
    return {
      firstReason,
      secondReason,
      endedByWaiting,
      ended: workers[0].ended,
      next,
      late: seen.length - count,
    };
  });
  expect(result).toEqual({
    firstReason: "too slow",
    secondReason: "no need",
    endedByWaiting: false,
    ended: true,
    next: "annbaa",
    late: 0,
  });
});

test("an aborted signal starts nothing, and a later abort harms nothing", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const early = await failure(client.bbwt("banana", { signal: AbortSignal.abort() }));
    const started = workers.length;
    const controller = new AbortController();
    await client.bbwt("banana", { signal: controller.signal });
    const next = client.bbwt("banana");
    controller.abort();
    return [early.name, started, latin(await next), workers.length];
  });
  expect(result).toEqual(["AbortError", 0, "annbaa", 1]);
});

test("abort cancels a source stream with its reason", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const manual = manualStream();
    const controller = new AbortController();
    const call = client.bbwt(manual.stream, { signal: controller.signal }).catch(String);
    await manual.drained();
    controller.abort("enough");
    return [await call, manual.cancelled, manual.stream.locked];
  });
  expect(result).toEqual(["enough", { reason: "enough" }, false]);
});

test("100 calls at once each get their own result, from one worker", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const inputs = Array.from({ length: 100 }, (_, index) => noise(10 * index, index + 1));
    const results = await Promise.all(
      inputs.map((input, i) => client.bbwt(i % 2 ? input : new Blob([input]))),
    );
    const right = results.filter((bytes, index) => latin(bytes) === latin(core.bbwt(inputs[index])));
    return { right: right.length, workers: workers.length };
  });
  expect(result).toEqual({ right: 100, workers: 1 });
});

test("close() rejects running, waiting and later calls, and leaves no worker or timer", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const timers = new Set();
    for (const kind of ["Timeout", "Interval"]) {
      const [set, clear] = [window[`set${kind}`], window[`clear${kind}`]];
      window[`set${kind}`] = (callback, delay) => {
        const timer = set(callback, delay);
        if (delay > 100) timers.add(timer);
        return timer;
      };
      window[`clear${kind}`] = (timer) => {
        timers.delete(timer);
        clear(timer);
      };
    }
    const [busy, idle, starting] = [watchedClient(), watchedClient(), watchedClient()];
    const manual = manualStream();
    await idle.client.bbwt("banana");
    const calls = [failure(busy.client.bbwt(manual.stream))];
    await manual.drained();
    calls.push(...["starting", "waiting"].map((text) => failure(starting.client.bbwt(text))));
    await Promise.resolve();
    const timersBefore = timers.size;
    for (const { client } of [busy, idle, starting, busy]) client.close();
    calls.push(failure(busy.client.bbwt("later")), failure(busy.client.store.list()));
    const codes = (await Promise.all(calls)).map(({ code }) => code);
    await sleep(0);
    const alive = [busy, idle, starting].flatMap(({ workers }) => workers).filter(({ ended }) => !ended);
    return { codes, alive: alive.length, hadTimers: timersBefore > 0, timers: timers.size };
  });
  expect(result).toEqual({ codes: Array(5).fill("closed"), alive: 0, hadTimers: true, timers: 0 });
});

test("a wrong argument rejects with an error that names it", async ({ page }) => {
  const failures = await page.evaluate(() => {
    const detached = new Uint8Array(4);
    detached.buffer.transfer();
    const locked = new ReadableStream();
    locked.getReader();
    const ofStrings = new ReadableStream({ start: (controller) => controller.enqueue("text") });
    const numbers = new Uint32Array(1);
    const create = async (options) => sdk.createClient(options);
    const calls = [
      ["TypeError", "source", client.bbwt()],
      ["TypeError", "source", client.bbwt(null)],
      ["TypeError", "source", client.bbwt(42)],
      ["TypeError", "source", client.bbwt([1, 2])],
      ["TypeError", "source", client.bbwt({ name: "almost" })],
      ["TypeError", "source", client.bbwt(Promise.resolve("text"))],
      ["TypeError", "source is detached", client.bbwt(detached)],
      ["TypeError", "source is a locked", client.bbwt(locked)],
      ["TypeError", "chunk of a source", client.bbwt(ofStrings)],
      ["TypeError", "options", client.bbwt("a", 5)],
      ["TypeError", "signal", client.bbwt("a", { signal: new AbortController() })],
      ["TypeError", "onProgress", client.bbwt("a", { onProgress: true })],
      ["RangeError", "sizeHint", client.bbwt("a", { sizeHint: -1 })],
      ["TypeError", "transform", client.inverseBwt()],
      ["TypeError", "primaryIndex", client.inverseBwt({ bytes: "a", primaryIndex: "1" })],
      ["TypeError", "bytes", client.inverseBwt({ primaryIndex: 1 })],
      ["TypeError", "sequences", client.ebwt(7)],
      ["TypeError", "sequences[1]", client.ebwt(["a", 7])],
      ["TypeError", "sequences[0] is detached", client.ebwt([detached])],
      ["TypeError", "keepCase", client.conjugateArray([], { keepCase: "yes" })],
      ["TypeError", "rows", client.inverseEbwt({ bytes: "a", rows: [0], lengths: numbers })],
      ["TypeError", "lengths", client.inverseEbwt({ bytes: "a", rows: numbers })],
      ["TypeError", "name", client.store.put(1, "a")],
      ["TypeError", "source", client.store.bbwt("name")],
      ["RangeError", "name", client.store.put("", "a")],
      ["RangeError", "name", client.store.get("")],
      ["TypeError", "blockSize", client.compress("a", { blockSize: "1 MiB" })],
      ["RangeError", "blockSize", client.compress("a", { blockSize: 1023 })],
      ["RangeError", "blockSize", client.store.compress("name", "a", { blockSize: 2 ** 29 + 1 })],
      ["RangeError", "workers", client.compress("a", { workers: 0 })],
      ["RangeError", "workers", client.store.decompress("name", "a", { workers: 1.5 })],
      ["RangeError", "maxOutputSize", client.decompress("a", { maxOutputSize: -1 })],
      ["TypeError", "source", client.index()],
      ["TypeError", "circular", client.indexSequences([], { circular: 1 })],
      ["RangeError", "name", client.openIndex("")],
      ["TypeError", "file", client.openSequenceIndex()],
      ["TypeError", "size", client.estimate("big")],
      ["RangeError", "size", client.estimate(-1)],
      ["RangeError", "operation", client.estimate(1, { operation: "toString" })],
      ["TypeError", "namespace", create({ namespace: 1 })],
      ["TypeError", "createWorker", create({ createWorker: "worker.js" })],
      ["TypeError", "createWorker", sdk.createClient({ createWorker: () => ({}) }).bbwt("a")],
    ];
    return Promise.all(calls.map(async ([type, words, call]) => [type, words, await failure(call)]));
  });
  for (const [name, words, error] of failures) {
    expect(error).toMatchObject({ name, message: expect.stringContaining(words) });
  }
});

test("a mistyped option is ignored, with one warning, and a known one gets none", async ({ page }) => {
  const { warnings, same } = await page.evaluate(async () => {
    const warnings = [];
    console.warn = (message) => warnings.push(message);
    const shared = { blockSize: 1024, maxOutputSize: 6, workers: 1, signal: undefined };
    await client.decompress(await client.compress("banana", shared), shared);
    const [first] = await Promise.all([1, 2].map(() => client.compress("banana", { blocksize: 1024 })));
    await client.store.put("name", "banana", { on_progress() {} });
    await client.estimate(1, { op: "bwt" });
    sdk.createClient({ worker: 2 });
    core.decompress(first, { maxSize: 1 });
    core.bbwtOrder(first.subarray(0, 2), { limits: 9 });
    await (await client.index("banana")).locate("a", { max: 1 });
    return { warnings, same: latin(first) === latin(await client.compress("banana")) };
  });
  expect(same).toBe(true);
  expect(warnings.map((warning) => warning.match(/"\w+"/g).join())).toEqual([
    '"blocksize","blockSize"',
    '"on_progress","onProgress"',
    '"op"',
    '"worker","workers"',
    '"maxSize"',
    '"limits","limit"',
    '"max"',
  ]);
});
