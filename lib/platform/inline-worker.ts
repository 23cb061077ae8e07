import script from "virtual:worker-script";
import { BbwtError } from "../contract/errors.ts";
import { nodeProcess } from "./node.ts";
import { startThread } from "./threads.ts";

let url: string | undefined;

/**
 * Starts a worker from a copy of its script inside this module. With no second file to find, it
 * works under any bundler, from another origin, and after the network has gone.
 */
export function createInlineWorker(): Worker {
  const node = nodeProcess();
  if (node) return startThread(node, script);
  if (typeof Worker === "undefined") {
    throw new BbwtError(
      "unsupported",
      'No worker can be started here. Make the client in a page, a dedicated worker or Node (20.19, or 22.3 and later), or use "bbwt/core".',
    );
  }
  url ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return new Worker(url, { name: "bbwt" });
}
