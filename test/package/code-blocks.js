import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./install.js";

const FENCE = /^( *)```(ts|jsx?|typescript|javascript)\n([\s\S]*?)^\1```$/gm;

/**
 * The code blocks of a page, as `{ name, code }`. A block whose first line is a comment with a file's name
 * is that file. Any other is named after the line where it starts, so that errors point at the page.
 */
export function codeBlocksOf(page) {
  const text = readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n");
  return Array.from(text.matchAll(FENCE), ({ 2: language, 3: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    const ownName = code.match(/^ *\/\/ ([\w.-]+\.[jt]sx?)\n/)?.[1];
    return { name: ownName ?? `line-${line}.${language.startsWith("t") ? "ts" : "js"}`, code };
  });
}
