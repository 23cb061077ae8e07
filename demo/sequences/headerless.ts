import { BbwtError } from "bbwt";
import { client } from "../client.ts";
import { blobOf, type Input } from "../shelf/shelf.ts";
import { quoted } from "../text/names.ts";
import { noHeaderIn } from "../text/problems.ts";

/** Enough of a file to meet its first line again. */
const HEAD_BYTES = 65_536;

const isHeaderless = (error: unknown): boolean => error instanceof BbwtError && error.reason === "no-header";

/** For `catch`, after reading sequences. Only the SDK's message tells which file has no header, so this tries each. */
export function nameHeaderless(inputs: Input[]): (error: unknown) => Promise<never> {
  return async (error) => {
    if (!isHeaderless(error)) throw error;
    for (const input of inputs) {
      const head = (await blobOf(input)).slice(0, HEAD_BYTES);
      if (await client.ebwt(head).then(() => false, isHeaderless))
        throw new Error(noHeaderIn(quoted(input.name)));
    }
    throw error;
  };
}
