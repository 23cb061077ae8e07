import { checkInteger, checkObject, checkOptional, classOf, wrongType } from "./arguments.ts";
import type { JobOptions } from "./types.ts";

/**
 * The name of every option of every call. One list serves all, because programs pass one object to
 * several calls. A test fails if the public types have an option that is missing here.
 */
export const OPTION_NAMES: ReadonlySet<string> = new Set([
  "alphabet",
  "batchSize",
  "blockSize",
  "circular",
  "columns",
  "createWorker",
  "ebwtSize",
  "exact",
  "ignoreCase",
  "iupac",
  "keepCase",
  "limit",
  "lineWidth",
  "maxHits",
  "maxLength",
  "maxOutputSize",
  "memoryLimit",
  "minLength",
  "mismatches",
  "names",
  "namespace",
  "onProgress",
  "operation",
  "raw",
  "sampleColumn",
  "signal",
  "sizeHint",
  "strand",
  "strands",
  "workers",
]);

/** An object that is not options at all must not flood the console. */
const MAX_WARNINGS = 20;

const warned = new Set<string>();

/** Checks an `options` argument. An unknown name only gets a warning, once: it may be the program's own. */
export function checkOptions(options: object): void {
  checkObject(options, "options");
  if (classOf(options) !== "Object") return;
  for (const name of Object.keys(options)) {
    if (OPTION_NAMES.has(name) || warned.has(name) || warned.size === MAX_WARNINGS) continue;
    warned.add(name);
    const meant = [...OPTION_NAMES].find((known) => looseSpelling(known) === looseSpelling(name));
    const advice = meant ? ` Did you mean "${meant}"?` : "";
    console.warn(`bbwt: there is no option ${JSON.stringify(name)}, so it is ignored.${advice}`);
  }
}

export function checkJobOptions(options: JobOptions): void {
  checkOptions(options);
  const { signal, onProgress, sizeHint } = options;
  if (signal != null && classOf(signal) !== "AbortSignal") {
    throw wrongType("options.signal", "an AbortSignal", signal);
  }
  checkOptional(onProgress ?? undefined, "function", "options.onProgress");
  if (sizeHint !== undefined) checkInteger(sizeHint, "options.sizeHint");
}

function looseSpelling(name: string): string {
  return name.toLowerCase().replace(/[-_]|s$/g, "");
}
