// Drives WebKitGTK, which has Safari's engine, through WebDriver. Playwright drives only its own build of WebKit.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const RETRY_MILLISECONDS = 20;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function stop(child) {
  if (child?.kill()) await once(child, "exit");
}

/** A screen that nobody sees. Resolves to `{ server, display }`. */
async function startScreen(xvfb) {
  const server = spawn(xvfb, ["-displayfd", "1", "-nolisten", "tcp"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  for await (const number of server.stdout.iterator({ destroyOnReturn: false })) {
    return { server, display: `:${Number(number)}` };
  }
  throw new Error("Xvfb did not start.");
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
    goto: (url) => command("POST", `${session}/url`, { url }),

    async evaluate(code, argument) {
      const expression = typeof code === "function" ? `(${code})(${JSON.stringify(argument)})` : code;
      const script = `(async () => JSON.stringify({ value: await ${expression} }))()
        .catch((error) => JSON.stringify({ error: String(error) }))
        .then(arguments[0]);`;
      const { value, error } = JSON.parse(
        await command("POST", `${session}/execute/async`, { script, args: [] }),
      );
      if (error) throw new Error(`In WebKit: ${error}`);
      return value;
    },

    async setInputFiles(selector, paths) {
      const input = await command("POST", `${session}/element`, { using: "css selector", value: selector });
      await command("POST", `${session}/element/${input[ELEMENT]}/value`, { text: paths.join("\n") });
    },
  };
}

/** Starts what `findWebKit` found, with a new profile and `features` on. Resolves to `{ page, close }`. */
export async function launchWebKit({ driverPath, binary, xvfb }, features = []) {
  const home = mkdtempSync(join(tmpdir(), "bbwt-webkit-"));
  let screen;
  let driver;
  let session;
  async function close() {
    if (session) await command("DELETE", session).catch(() => {});
    await stop(driver);
    await stop(screen?.server);
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }

  try {
    screen = await startScreen(xvfb);
    const port = await freePort();
    const origin = `http://127.0.0.1:${port}`;
    const env = {
      PATH: process.env.PATH,
      HOME: home,
      DISPLAY: screen.display,
      // There is no graphics card and no desktop to wait for.
      WEBKIT_DISABLE_COMPOSITING_MODE: "1",
      NO_AT_BRIDGE: "1",
    };
    driver = spawn(driverPath, [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
    await untilListening(driver, origin);
    const alwaysMatch = {
      "webkitgtk:browserOptions": {
        binary,
        args: ["--automation", ...(features.length > 0 ? [`--features=${features}`] : [])],
      },
      timeouts: { script: 3_600_000 },
    };
    const { sessionId } = await command("POST", `${origin}/session`, { capabilities: { alwaysMatch } });
    session = `${origin}/session/${sessionId}`;
    return { page: pageOf(session), close };
  } catch (error) {
    await close();
    throw error;
  }
}
