// The variables that an example in the docs may use without declaring them, when it runs in a browser.

import { type Client, createClient, type Progress } from "bbwt";

declare global {
  var client: Client;
  /** All four are FASTA, so each is a text and a collection too, and is over 2,000 bytes long. */
  var file: File;
  var fastaFile: File;
  var reads1: File;
  var reads2: File;
  var signal: AbortSignal;
  var onProgress: (progress: Progress) => void;
  var link: HTMLAnchorElement;
  var progressBar: HTMLProgressElement;
  /** The browser's own, which TypeScript does not declare. */
  var trustedTypes: {
    createPolicy<Rules>(name: string, rules: Rules): { [Rule in keyof Rules]: (input: string) => string };
  };
}

const fasta = (name: string): File =>
  new File([`>first Lyndon\n${"GAATTCACGT\n".repeat(200)}>second\nGATTACA\n`], name);

globalThis.client = createClient();
globalThis.file = fasta("example.fa");
globalThis.fastaFile = fasta("plasmids.fa");
globalThis.reads1 = fasta("reads1.fa");
globalThis.reads2 = fasta("reads2.fa");
globalThis.signal = new AbortController().signal;
globalThis.onProgress = () => {};
globalThis.link = document.createElement("a");
globalThis.progressBar = document.createElement("progress");
