/** An extension has a letter, unlike the parts of a date or a version. */
const EXTENSION = String.raw`[a-z\d]*[a-z][a-z\d]*`;
/** What browsers and file managers add to the name of a second copy, and nobody else: " (1)", " - Copy". */
const SURE_MARK = String.raw` ?\(\d+\)|(?: -)? copy`;
/** Some add "-1" or " 2". So does a rotated log, so these count only after an extension of the app's. */
const ANY_MARK = String.raw`${SURE_MARK}|[- ]\d\d?`;

const LAST_EXTENSION = new RegExp(String.raw`^(.+)\.(${EXTENSION})((?:${ANY_MARK})*)$`, "is");
/** A file's own extension, and those that packing it has added. */
const EXTENSIONS = new RegExp(
  String.raw`(?!^)(?:\.${EXTENSION})?(?:\.(?:b?gz|bwz|bbwt|ebwt|index|inverted|unpacked))*$`,
  "i",
);
const MARKED_EXTENSION = new RegExp(String.raw`^(.+)(\.${EXTENSION})((?:${SURE_MARK})*)$`, "is");

/** In lower case and without its dot. Empty if there is none. */
export function extensionOf(name: string): string {
  return LAST_EXTENSION.exec(name)?.[2].toLowerCase() ?? "";
}

/** Takes the last extension off, and leaves the one before it usable: "a.csv (1).bwz" gives "a (1).csv". */
export function withoutExtension(name: string): string {
  const [, rest = name, , mark = ""] = LAST_EXTENSION.exec(name) ?? [];
  const [, stem = rest, extension = "", earlierMark = ""] = MARKED_EXTENSION.exec(rest) ?? [];
  return stem + earlierMark + mark + extension;
}

/** "genome" for "genome.fa.gz". */
export function stemOf(name: string): string {
  return name.replace(EXTENSIONS, "");
}

/** The name itself for the first copy, then "a (2).txt.bwz", and so on. */
export function nameOfCopy(name: string, copy: number): string {
  return copy === 1 ? name : name.replace(EXTENSIONS, ` (${copy})$&`);
}

/** A name for the middle of a sentence. It is isolated, so that it cannot turn the text round it. */
export function quoted(name: string): string {
  return `“\u2068${name}\u2069”`;
}
