import { expect, serveHarness, test } from "../support/fixtures.js";

test("files are stored, transformed, listed and deleted, and survive a reload", async ({ page }) => {
  const written = await page.evaluate(async () => {
    const text = await client.store.put("text", "banana");
    const transform = await client.store.bbwt("transform", text);
    return [
      await client.store.inverseBbwt("back", transform),
      await client.store.put("empty", ""),
      text,
      transform,
    ];
  });
  expect(written).toMatchObject([
    { name: "back", size: 6, kind: "file" },
    { name: "empty", size: 0, kind: "file" },
    { name: "text", size: 6, kind: "file" },
    { name: "transform", size: 6, kind: "bbwt" },
  ]);

  await page.reload();
  const result = await page.evaluate(async () => {
    const list = await client.store.list();
    const file = await client.store.open("transform");
    const texts = await Promise.all(list.map(({ name }) => storedText(name)));
    const got = await client.store.get("text");
    await client.store.delete("text");
    await client.store.delete("never there");
    return {
      list,
      texts,
      got,
      file: [file instanceof File, file.name, file.size],
      deleted: [await client.store.get("text"), (await failure(client.store.open("text"))).code],
      asSource: (await failure(client.bbwt(got))).code,
      onDisk: (await filesOnDisk()).length,
    };
  });
  expect(result).toEqual({
    list: written,
    texts: ["banana", "", "banana", "annbaa"],
    got: written[2],
    file: [true, "transform", 6],
    deleted: [undefined, "not-found"],
    asSource: "not-found",
    onDisk: 3,
  });
});

test("a file of several chunks and pieces goes from store to store and back", async ({ page }) => {
  const { hashes, fractions } = await page.evaluate(async () => {
    const bytes = noise(2 ** 23 + 4321).map((byte) => byte & 3);
    const fractions = [];
    const text = await client.store.put("text", new Blob([bytes]).stream());
    const transform = await client.store.bbwt("bbwt", text, {
      onProgress: (at) => fractions.push(at.fraction),
    });
    await client.store.inverseBbwt("back", transform);
    const files = [bytes, await client.store.open("text"), await client.store.open("back")];
    return { hashes: await Promise.all(files.map(sha256)), fractions };
  });
  expect(hashes).toEqual([hashes[0], hashes[0], hashes[0]]);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test("put writes a stream as it comes, under no name until it is whole", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const manual = manualStream();
    let fraction = 0;
    const onProgress = (progress) => {
      fraction = progress.fraction;
    };
    const call = client.store.put("slow", manual.stream, { onProgress });
    let size = 0;
    for (; fraction === 0; size += 2 ** 20) {
      manual.push(noise(2 ** 20));
      await manual.drained();
    }
    const during = [await client.store.list(), (await filesOnDisk()).length];
    manual.end();
    return { during, whole: (await call).size === size };
  });
  expect(result).toEqual({ during: [[], 1], whole: true });
});

test("source and result may have the same name", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const stale = await client.store.put("same", "banana");
    const texts = [];
    for (const step of [
      () => client.store.bbwt("same", stale),
      () => client.store.put("same", stale),
      async () => client.store.put("same", await client.store.open("same")),
      async () => client.store.put("same", (await client.store.open("same")).stream()),
      async () => client.store.inverseBbwt("same", await client.store.open("same")),
    ]) {
      await step();
      texts.push(await storedText("same"));
    }
    await until(async () => (await filesOnDisk()).length === 1);
    return texts;
  });
  expect(result).toEqual(["annbaa", "annbaa", "annbaa", "annbaa", "banana"]);
});

test("writes take effect in the order of their calls", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const source = await client.store.put("name", "first");
    await Promise.all([
      client.store.put("name", noise(3_000_000)),
      client.store.put("name", "banana"),
      client.store.bbwt("result", source),
    ]);
    return [await storedText("name"), await storedText("result")];
  });
  expect(result).toEqual(["banana", "annbaa"]);
});

test("an open File fails, and never shows other bytes, once its name is replaced", async ({ page }) => {
  const result = await page.evaluate(async () => {
    await client.store.put("name", "old");
    const file = await client.store.open("name");
    await client.store.put("name", "new");
    return (await failure(client.bbwt(file))).code;
  });
  expect(result).toBe("io");
});

test("estimate bounds the storage that a call takes, and grows with the size", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const size = 3_000_000;
    const before = (await navigator.storage.estimate()).usage;
    await client.store.inverseBbwt("result", noise(size));
    return {
      used: (await navigator.storage.estimate()).usage - before,
      stored: await client.estimate(size, { operation: "store.inverseBbwt" }),
      byDefault: await client.estimate(2 ** 30),
      bbwt: await client.estimate(2 ** 30, { operation: "bbwt" }),
      put: await client.estimate(2 ** 40, { operation: "store.put" }),
    };
  });
  expect(result.stored.storageBytes).toBeGreaterThanOrEqual(result.used);
  expect(result.byDefault).toEqual(result.bbwt);
  expect(result.bbwt.memoryBytes).toBeGreaterThan(2 ** 31);
  expect(result.bbwt.storageBytes).toBe(0);
  expect(result.put.memoryBytes).toBeLessThan(2 ** 28);
  expect(result.put.storageBytes).toBeGreaterThan(2 ** 40);
});

const ODD_NAMES = [
  "../x",
  "a/b",
  "a\\b",
  ".",
  "..",
  "__proto__",
  "constructor",
  "CON",
  "😀",
  "Name",
  "name",
  " ",
];

test("any string is just a name, and just a namespace", async ({ page }) => {
  const result = await page.evaluate(async (odd) => {
    const names = [...odd, "\0", "\ud800", "\ud801", "\u00e9", "e\u0301", "x".repeat(1000), "x".repeat(1001)];
    for (const [index, name] of names.entries()) await client.store.put(name, `${index}`);
    const listed = (await client.store.list()).map(({ name }) => name);
    const texts = await Promise.all(names.map(storedText));

    const stores = names
      .slice(-6)
      .concat("../x")
      .map((name) => sdk.createClient({ namespace: namespace + name }).store);
    for (const [index, store] of stores.entries()) await store.put("name", `${index}`);
    return {
      listed: JSON.stringify(listed) === JSON.stringify(names.toSorted()),
      texts: texts.join(),
      inNamespaces: (
        await Promise.all(stores.map(async (store) => (await store.open("name")).text()))
      ).join(),
    };
  }, ODD_NAMES);
  const upTo = (length) => Array.from({ length }, (_, index) => index).join();
  expect(result).toEqual({ listed: true, texts: upTo(19), inNamespaces: upTo(7) });
});

test("an entry whose file is gone is not found, and one cut short is io", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const folder = await storeFolder();
    const gone = await client.store.put("gone", "banana");
    await folder.removeEntry((await filesOnDisk())[0]);
    const codes = [client.store.open("gone"), client.bbwt(gone), client.store.bbwt("result", gone)].map(
      failure,
    );
    const seen = [await client.store.get("gone"), await client.store.list()];
    await Promise.all(codes);

    const cut = await client.store.put("gone", "again");
    const again = await storedText("gone");
    await (await (await folder.getFileHandle((await filesOnDisk())[0])).createWritable()).close();
    codes.push(failure(client.bbwt(cut)), failure(client.store.open("gone")));
    return { codes: (await Promise.all(codes)).map(({ code }) => code), seen, again };
  });
  expect(result).toEqual({
    codes: ["not-found", "not-found", "not-found", "io", "io"],
    seen: [undefined, []],
    again: "again",
  });
});

test("the store starts afresh when the site's data is cleared under it", async ({ page }) => {
  const result = await page.evaluate(async () => {
    await client.store.put("old", "banana");
    const ours = await (await navigator.storage.getDirectory()).getDirectoryHandle("bbwt");
    await ours.removeEntry((await storeFolder()).name, { recursive: true });
    await requested(indexedDB.deleteDatabase(`bbwt:${namespace}`));
    await client.store.put("new", "mango");
    return [(await client.store.list()).map(({ name }) => name), await storedText("new")];
  });
  expect(result).toEqual([["new"], "mango"]);
});

test("a store of format 1 can be read", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { namespace, folder, database, catalogue, files } = await (
      await fetch("/fixtures/store-v1.json")
    ).json();
    let directory = await navigator.storage.getDirectory();
    for (const name of folder) directory = await directory.getDirectoryHandle(name, { create: true });
    for (const [id, text] of Object.entries(files)) {
      const handle = await directory.getFileHandle(id, { create: true });
      await new Blob([text]).stream().pipeTo(await handle.createWritable());
    }
    const request = indexedDB.open(database.name, database.version);
    request.onupgradeneeded = () => {
      const store = request.result.createObjectStore(database.objectStore);
      for (const [name, entry] of Object.entries(catalogue)) store.put(entry, name);
    };
    (await requested(request)).close();

    const reader = sdk.createClient({ namespace });
    const list = await reader.store.list();
    return [list.map(({ name, kind }) => [name, kind]), latin(await reader.inverseBbwt(list[1]))];
  });
  expect(result).toEqual([
    [
      ["fruit", "file"],
      ["fruit.bbwt", "bbwt"],
    ],
    "banana",
  ]);
});

test("a catalogue of a newer version is unsupported, and left untouched", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const stored = await client.store.put("kept", "banana");
    await (await storeFolder()).getFileHandle("known only to the newer version", { create: true });
    const snapshot = async (version) => {
      const database = await requested(indexedDB.open(`bbwt:${namespace}`, version));
      const entries = await requested(database.transaction("catalogue").objectStore("catalogue").getAll());
      database.close();
      return { version: database.version, entries, files: (await filesOnDisk()).sort() };
    };
    const before = await snapshot(2);
    const calls = [client, sdk.createClient({ namespace })].flatMap(({ store, bbwt }) => [
      store.list(),
      store.get("kept"),
      store.open("kept"),
      store.delete("kept"),
      store.put("kept", "other"),
      bbwt(stored),
    ]);
    const codes = (await Promise.all(calls.map(failure))).map(({ code }) => code);
    return { codes, before, after: await snapshot() };
  });
  expect(result.codes).toEqual(Array(12).fill("unsupported"));
  expect(result.after).toEqual(result.before);
});

test("with no OPFS, transforms work in memory and the store is unsupported", async ({ page }) => {
  // A sandboxed page has no origin, so the browser really denies it storage and locks.
  const headers = { "content-security-policy": "sandbox allow-scripts", "access-control-allow-origin": "*" };
  const server = await serveHarness(headers);
  await page.goto(server.origin);
  const result = await page.evaluate(async () => {
    const { store } = client;
    const calls = [store.put("a", "b"), store.bbwt("a", "b"), store.get("a"), store.open("a"), store.list()];
    calls.push(store.delete("a"), client.bbwt({ name: "a", size: 1, kind: "file" }));
    const codes = (await Promise.all(calls.map(failure))).map(({ code }) => code);
    return { codes, inMemory: latin(await client.bbwt(new Blob(["banana"]))) };
  });
  await server.close();
  expect(result).toEqual({ codes: Array(7).fill("unsupported"), inMemory: "annbaa" });
});

test("where sync access handles are missing, refused or asynchronous, a write is unsupported", async ({
  page,
}) => {
  const { codes, files } = await page.evaluate(async () => {
    const browsers = [
      "delete FileSystemFileHandle.prototype.createSyncAccessHandle",
      `FileSystemFileHandle.prototype.createSyncAccessHandle = async () => {
        throw new DOMException("Not here", "NotSupportedError");
      }`,
      `for (const name of ["getSize", "truncate", "flush", "close"]) {
        const method = FileSystemSyncAccessHandle.prototype[name];
        FileSystemSyncAccessHandle.prototype[name] = async function (...args) { return method.apply(this, args); };
      }`,
    ];
    const codes = [];
    for (const code of browsers) {
      const { store } = watchedClient(workerAfter(code)).client;
      for (const write of [store.put, store.bbwt]) codes.push((await failure(write("name", "banana"))).code);
    }
    return { codes, files: await filesOnDisk() };
  });
  expect(codes).toEqual(Array(6).fill("unsupported"));
  expect(files).toEqual([]);
});
