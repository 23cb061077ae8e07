import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SCRIPTS = /^\/(dist|bench\/browser|\.cache\/bench\/bundles)\/[\w./-]+\.js$/;
const PAGE = `<!doctype html><title>bench</title><input type="file" multiple>
<script type="module" src="/bench/browser/page.js"></script>`;

async function answer(request, response, { dist, uploadPath }) {
  const { pathname } = new URL(request.url, "http://localhost");
  if (request.method === "PUT") {
    await pipeline(request, createWriteStream(uploadPath));
    response.end();
  } else if (pathname === "/") {
    response.setHeader("content-type", "text/html").end(PAGE);
  } else if (SCRIPTS.test(pathname)) {
    const script = await readFile(
      pathname.startsWith("/dist/") ? join(dist, pathname.slice(6)) : join(ROOT, pathname),
    );
    response.setHeader("content-type", "text/javascript").end(script);
  } else {
    response.writeHead(404).end();
  }
}

/** Serves the bench page and the build in `dist`, with no special headers. A PUT goes to `uploadPath`. */
export async function startServer(paths) {
  const server = createServer((request, response) => {
    answer(request, response, paths).catch((error) => response.writeHead(500).end(error.message));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}
