import { createReadStream, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/**
 * Serves folders on a free port of this machine. `mounts` maps a prefix such as "/dist/" to a folder;
 * the first that matches wins. "/logout" clears the site's storage. Resolves to `{ origin, close }`.
 */
export async function serve(mounts, headers = {}) {
  const server = createServer((request, response) => {
    if (request.url === "/logout") return response.writeHead(200, { "clear-site-data": '"storage"' }).end();
    const file = fileOf(mounts, request.url);
    // Firefox counts a missing script of another type as an uncaught error in the page.
    if (!file || !statSync(file, { throwIfNoEntry: false })?.isFile())
      return response.writeHead(404, { "content-type": TYPES[".js"] }).end();
    response.writeHead(200, {
      "content-type": TYPES[extname(file)] ?? "application/octet-stream",
      ...headers,
    });
    createReadStream(file).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

function fileOf(mounts, url) {
  const path = decodeURIComponent(url.split("?")[0]).replace(/\/$/, "/index.html");
  const prefix = Object.keys(mounts).find((candidate) => path.startsWith(candidate));
  return prefix && join(mounts[prefix], normalize(`/${path.slice(prefix.length)}`));
}
