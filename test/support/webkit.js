// Drives WebKitGTK, which has Safari's engine, through WebDriver. Playwright drives only its own build of WebKit.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const ANSWER_MILLISECONDS = 45_000;
const RETRY_MILLISECONDS = 20;

async function listen() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Code for the page, which gives a promise of the expression's value or error, as JSON. */
const outcomeOf = (expression) => `(async () => JSON.stringify({ value: await ${expression} }))()
  .catch((error) => JSON.stringify({ error: String(error) }))`;

function valueOfOutcome(json) {
  const { value, error } = JSON.parse(json);
  if (error) throw new Error(`In WebKit: ${error}`);
  return value;
}

async function command(method, url, body) {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebKit: ${value.error}. ${value.message}`);
  return value;
}

async function untilListening(driver, origin) {
  while (!(await command("GET", `${origin}/status`).catch(() => false))) {
    if (driver.exitCode !== null) throw new Error("WebKitWebDriver did not start.");
    await sleep(RETRY_MILLISECONDS);
  }
}

/** The few methods of a Playwright page that our tests and benchmarks use. Values travel as JSON. */
function pageOf(session) {
  return {
    async goto(url) {
      await command("POST", `${session}/url`, { url });
      // The driver may answer before the page has loaded, or even begun to.
      const isLoaded = () => location.protocol === "http:" && document.readyState === "complete";
      while (!(await this.evaluate(isLoaded).catch(() => false))) await sleep(RETRY_MILLISECONDS);
    },

    async evaluate(code, argument) {
      const expression = typeof code === "function" ? `(${code})(${JSON.stringify(argument)})` : code;
      const script = `${outcomeOf(expression)}.then(arguments[0]);`;
      return valueOfOutcome(await command("POST", `${session}/execute/async`, { script, args: [] }));
    },

    async setInputFiles(selector, paths) {
      const input = await command("POST", `${session}/element`, { using: "css selector", value: selector });
      await command("POST", `${session}/element/${input[ELEMENT]}/value`, { text: paths.join("\n") });
    },
  };
}

/** A screen and a home folder of their own, for WebKit's programs. `close` ends all that `start` started. */
async function openDesktop(xvfb) {
  const screen = spawn(xvfb, ["-displayfd", "1", "-nolisten", "tcp"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [display] = await Promise.race([once(screen.stdout, "data"), once(screen, "exit").then(() => [])]);
  if (!display) throw new Error("Xvfb did not start.");
  const HOME = mkdtempSync(join(tmpdir(), "bbwt-webkit-"));
  // There is no graphics card and no accessibility service to wait for.
  const bare = { WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" };
  const env = { PATH: process.env.PATH, HOME, DISPLAY: `:${Number(display)}`, ...bare };
  const programs = [screen];
  return {
    start(program, args) {
      programs.unshift(spawn(program, args, { env, stdio: "ignore" }));
      return programs[0];
    },
    async close() {
      for (const program of programs) if (program.kill()) await once(program, "exit");
      rmSync(HOME, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

const flagsFor = (features) => (features.length > 0 ? [`--features=${features}`] : []);

/** Starts what `findWebKit` found, with `features` on. Resolves to `{ page, close }`. */
export async function launchWebKit({ driverPath, binary, xvfb }, features = []) {
  const desktop = await openDesktop(xvfb);
  try {
    const port = await freePort();
    const origin = `http://127.0.0.1:${port}`;
    await untilListening(desktop.start(driverPath, [`--port=${port}`, "--host=127.0.0.1"]), origin);
    const alwaysMatch = {
      "webkitgtk:browserOptions": { binary, args: ["--automation", ...flagsFor(features)] },
      timeouts: { script: 3_600_000 },
    };
    const { sessionId } = await command("POST", `${origin}/session`, { capabilities: { alwaysMatch } });
    const session = `${origin}/session/${sessionId}`;
    return { page: pageOf(session), close: () => command("DELETE", session).finally(desktop.close) };
  } catch (error) {
    await desktop.close();
    throw error;
  }
}

/**
 * Runs `code` after the module at `moduleUrl`, in a window that has file storage. Under WebDriver every
 * window is private and has none, so this one is not driven: it posts its result back.
 */
export async function evaluateWithStorage({ binary, xvfb }, moduleUrl, code) {
  const page = `<!doctype html><script type="module">
    import "${moduleUrl}";
    fetch("/", { method: "POST", body: await ${outcomeOf(`(${code})()`)} });
  </script>`;
  const desktop = await openDesktop(xvfb);
  const server = await listen();
  try {
    const posted = new Promise((resolve, reject) => {
      server.on("request", (request, response) => {
        if (request.method === "POST") resolve(text(request));
        else response.setHeader("content-type", "text/html").end(page);
      });
      const features = flagsFor(["StorageAPI", "FileSystem", "AccessHandle", "FileSystemWritableStream"]);
      const browser = desktop.start(binary, [...features, `http://127.0.0.1:${server.address().port}/`]);
      browser.on("exit", () => reject(new Error("WebKit ended before it answered.")));
      setTimeout(reject, ANSWER_MILLISECONDS, new Error("WebKit did not answer.")).unref();
    });
    return valueOfOutcome(await posted);
  } finally {
    await desktop.close();
    server.close();
  }
}
