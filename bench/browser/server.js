import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";

const ROOT = new URL("../..", import.meta.url);
const SCRIPTS = /^\/(dist|bench\/browser|\.cache\/bench\/bundles)\/[\w./-]+\.js$/;
const PAGE = `<!doctype html><title>bench</title><input type="file" multiple>
<script type="module" src="/bench/browser/page.js"></script>`;

async function answer(request, response, uploadPath) {
  const { pathname } = new URL(request.url, "http://localhost");
  if (request.method === "PUT") {
    await pipeline(request, createWriteStream(uploadPath));
    response.end();
  } else if (pathname === "/") {
    response.setHeader("content-type", "text/html").end(PAGE);
  } else if (SCRIPTS.test(pathname)) {
    const script = await readFile(new URL(`.${pathname}`, ROOT));
    response.setHeader("content-type", "text/javascript").end(script);
  } else {
    response.writeHead(404).end();
  }
}

/** Serves the bench page and the built package, with no special headers. A PUT goes to `uploadPath`. */
export async function startServer(uploadPath) {
  const server = createServer((request, response) => {
    answer(request, response, uploadPath).catch((error) => response.writeHead(500).end(error.message));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}
