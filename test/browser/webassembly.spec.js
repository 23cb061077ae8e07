import { expect, serveHarness, test } from "../support/fixtures.js";

/** Runs in the page: transforms a large text in a worker that tells whether it got WebAssembly. */
async function transformWatched() {
  const channel = new BroadcastChannel("instances");
  const told = new Promise((resolve) => channel.addEventListener("message", ({ data }) => resolve(data)));
  const spy = `
    const channel = new BroadcastChannel("instances");
    WebAssembly.Module = new Proxy(WebAssembly.Module, {
      construct(Module, args) {
        try {
          const module = new Module(...args);
          channel.postMessage("compiled");
          return module;
        } catch (error) {
          channel.postMessage("refused");
          throw error;
        }
      },
    })`;
  const { client } = watchedClient(workerAfter(spy));
  const text = prose(300_000);
  const last = await client.bbwt(text);
  const isBack = (await sha256(await client.inverseBbwt(last))) === (await sha256(text));
  client.close();
  return { webAssembly: await told, isBack };
}

// These take the bare tab, because Firefox reports the refusal as an error of the page.
for (const [allowed, webAssembly] of [
  ["'wasm-unsafe-eval'", "compiled"],
  ["", "refused"],
]) {
  test(`the result is right where a CSP has WebAssembly ${webAssembly}`, async ({ sharedTab: page }) => {
    const server = await serveHarness({ "content-security-policy": `script-src 'self' blob: ${allowed}` });
    await page.goto(server.origin);
    const result = await page.evaluate(transformWatched);
    await server.close();
    expect(result).toEqual({ webAssembly, isBack: true });
  });
}
