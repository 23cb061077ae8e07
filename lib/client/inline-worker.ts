import script from "virtual:worker-script";
import { BbwtError } from "../contract/errors.ts";

let url: string | undefined;

/**
 * Starts a worker from a copy of its script inside this module. With no second file to find, it
 * works under any bundler, from another origin, and after the network has gone.
 */
export function createInlineWorker(): Worker {
  if (typeof Worker === "undefined") {
    throw new BbwtError("unsupported", 'There are no Web Workers here. Outside a browser, use "bbwt/core".');
  }
  url ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return new Worker(url, { name: "bbwt" });
}
