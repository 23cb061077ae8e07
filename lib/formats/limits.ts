/** The longest header or comment line, in bytes. NCBI's merged titles reach a megabyte or so. */
export const MAX_HEADER_BYTES = 16 * 2 ** 20;

/** The most text in one file, once decompressed: room for 64 GiB of letters as FASTQ. */
export const MAX_FILE_BYTES = 160 * 2 ** 30;

/** The most records that files may add to one collection. Empty ones cost memory but no letters. */
export const MAX_RECORDS = 2 ** 28;

/** What a gzip file may expand to before it has to show letters or records for it. */
export const FREE_EXPANSION_BYTES = 128 * 2 ** 20;

/** How much further it may expand for each letter and each record. Real reads need under ten. */
export const EXPANSION_PER_ITEM = 256;

/** A `.gz` that a server has gzipped again is common. Deeper nesting is not. */
export const MAX_GZIP_LAYERS = 2;
