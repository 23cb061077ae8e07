import type { Place } from "./place.ts";

const UNPACK = "Unpack it first: only gzip is read directly.";
const CONVERT = "Convert it to FASTA or FASTQ first.";
const SAMTOOLS = "Convert it first, for example with `samtools fastq`.";
const SAVE_AS_TEXT = "Save it as plain text in UTF-8.";
const DOWNLOAD = "It may have been saved in place of the data: download the file again.";

/** What users bring by mistake. No signature can match the start of FASTA or FASTQ. */
const LOOKALIKES: [signature: RegExp | string, what: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive (or an Office document)", UNPACK],
  ["PK\x07\x08", "a zip archive in several parts", UNPACK],
  ["PK\x05\x06", "an empty zip archive", DOWNLOAD],
  [/^BZh[1-9]/, "bzip2", UNPACK],
  ["\xfd7zXZ\0", "xz", UNPACK],
  ["\x28\xb5\x2f\xfd", "zstd", UNPACK],
  // The skippable frame with which pzstd starts.
  ["\x50\x2a\x4d\x18", "zstd", UNPACK],
  ["BZ3v1", "bzip3", UNPACK],
  ["\x04\x22\x4d\x18", "LZ4", UNPACK],
  ["\x89BWZ", "the output of compress", "Pass it through decompress first."],
  ["BBWTINDX", "a saved index", "Search it, or pass the file that it was built from."],
  ["7z\xbc\xaf", "a 7z archive", UNPACK],
  ["Rar!\x1a", "a RAR archive", UNPACK],
  [/^.{257}ustar(\0| {2}\0)/s, "a tar archive", "Unpack it, and pass the files in it."],
  ["BAM\x01", "BAM", SAMTOOLS],
  ["CRAM\x02", "CRAM", SAMTOOLS],
  ["CRAM\x03", "CRAM", SAMTOOLS],
  [/^@(HD\t(VN|SO)|SQ\tSN|RG\tID|PG\tID):/, "SAM", SAMTOOLS],
  ["NCBI.sra", "an SRA archive", "Convert it first, for example with `fasterq-dump`."],
  [/^(\xef\xbb\xbf)?\s*LOCUS\s/, "GenBank", CONVERT],
  // The files of a GenBank release have a title above their first record.
  [/^\w+\.SEQ +Genetic Sequence Data Bank/, "GenBank", CONVERT],
  [/^(\xef\xbb\xbf)?\s*ID {3}\S/, "EMBL or UniProt text", CONVERT],
  ["##fileformat=VCF", "VCF", CONVERT],
  ["##gff-version", "GFF", CONVERT],
  ["# STOCKHOLM", "a Stockholm alignment", CONVERT],
  ["CLUSTAL ", "a Clustal alignment", CONVERT],
  [
    /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|title|meta|h1)/i,
    "HTML",
    DOWNLOAD,
  ],
  [/^(\xef\xbb\xbf)?\s*<[?!a-z]/i, "XML or HTML", DOWNLOAD],
  ["version https://git-lfs", "a Git LFS pointer", "Fetch the data with `git lfs pull`."],
  ["%PDF-", "PDF", SAVE_AS_TEXT],
  ["{\\rtf", "RTF", SAVE_AS_TEXT],
  ["\xff\xfe\0\0", "UTF-32", SAVE_AS_TEXT],
  ["\0\0\xfe\xff", "UTF-32", SAVE_AS_TEXT],
];

/** No header, and then letters above a "+" line. */
const HEADLESS_FASTQ = /^(\xef\xbb\xbf)?\s*(?![\s>@#;\xef])(.*[\r\n])?[A-Za-z.]+\r?\n\+/s;

/** Says what a file that starts with `head` is and what to do, if it is a known other format. */
export function refuseLookalike(head: Uint8Array, place: Place): void {
  const text = String.fromCharCode(...head);
  for (const [signature, what, advice] of LOOKALIKES) {
    const matches = typeof signature === "string" ? text.startsWith(signature) : signature.test(text);
    if (!matches) continue;
    const reason = advice === UNPACK ? "archive" : "foreign";
    throw place.foreignError(`line 1 looks like ${what}, not FASTA or FASTQ. ${advice}`, reason);
  }
  if (HEADLESS_FASTQ.test(text)) {
    throw place.lineError(
      'it looks like FASTQ, but its first record has no "@" header. Mend or remove that record.',
    );
  }
}
