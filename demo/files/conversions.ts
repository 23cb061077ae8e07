import type { Conversion } from "../shelf/backends.ts";
import type { Input } from "../shelf/shelf.ts";
import { extensionOf, withoutExtension } from "../text/names.ts";

export interface Converted {
  conversion: Conversion;
  input: Input;
  /** On the shelf, or in the folder that the user picked for it. */
  output: Input;
}

interface Description {
  action: string;
  summary: string;
  /** The conversion that gives the input back. */
  undo: Conversion;
  resultName: (name: string) => string;
}

/** Takes `extension` off a name that has it, and adds `otherwise` to any other. */
function without(extension: string, otherwise: string): (name: string) => string {
  return (name) => (extensionOf(name) === extension ? withoutExtension(name) : `${name}.${otherwise}`);
}

export const CONVERSIONS: Record<Conversion, Description> = {
  bbwt: {
    action: "Transform",
    summary: "Sort into runs",
    undo: "inverseBbwt",
    resultName: (name) => `${name}.bbwt`,
  },
  inverseBbwt: {
    action: "Invert",
    summary: "Undo a transform",
    undo: "bbwt",
    resultName: without("bbwt", "inverted"),
  },
  compress: {
    action: "Compress",
    summary: "Make it smaller",
    undo: "decompress",
    resultName: (name) => `${name}.bwz`,
  },
  decompress: {
    action: "Decompress",
    summary: "Unpack a .bwz",
    undo: "compress",
    resultName: without("bwz", "unpacked"),
  },
};

/** What the files' names suggest: to undo what made them, or else to transform them. */
export function likeliestConversion(inputs: Input[]): Conversion {
  const allEndIn = (extension: string): boolean =>
    inputs.length > 0 && inputs.every(({ name }) => extensionOf(name) === extension);
  if (allEndIn("bwz")) return "decompress";
  return allEndIn("bbwt") ? "inverseBbwt" : "bbwt";
}
