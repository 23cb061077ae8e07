/** What browsers and file managers add to the name of a second copy: " (1)", "(1)", "-1", " 2", " - Copy". */
const COPY_MARK = String.raw`(?: ?\(\d+\)|[- ]\d\d?|(?: -)? copy)*`;
const LAST_EXTENSION = new RegExp(String.raw`^(.+)\.([a-z\d]*[a-z][a-z\d]*)(${COPY_MARK})$`, "is");

/** In lower case and without its dot. Empty if there is none. */
export function extensionOf(name: string): string {
  return LAST_EXTENSION.exec(name)?.[2].toLowerCase() ?? "";
}

/** Takes the last extension off, and leaves the one before it usable: "a.csv (1).bwz" gives "a (1).csv". */
export function withoutExtension(name: string): string {
  return name.replace(LAST_EXTENSION, "$1$3").replace(LAST_EXTENSION, "$1$3.$2");
}

/** A name for the middle of a sentence. It is isolated, so that it cannot turn the text round it. */
export function quoted(name: string): string {
  return `“\u2068${name}\u2069”`;
}
