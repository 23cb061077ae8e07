/** A picture has at most this many rows, and a row at most this many bytes. */
const MAX_ROWS = 72;
const MAX_WIDTH = 108;

/** Rows of neighbouring bytes, so that runs show, taken evenly from a file of any size. */
export interface ByteSample {
  width: number;
  rows: { offset: number; bytes: Uint8Array }[];
  /** Whether the rows hold every byte. */
  isWhole: boolean;
}

export async function sampleBytes(blob: Blob): Promise<ByteSample> {
  const { size } = blob;
  const isWhole = size <= MAX_ROWS * MAX_WIDTH;
  const width = isWhole ? Math.max(12, Math.ceil(Math.sqrt((size * MAX_WIDTH) / MAX_ROWS))) : MAX_WIDTH;
  const offsets = isWhole
    ? Array.from({ length: Math.ceil(size / width) }, (_, row) => row * width)
    : Array.from({ length: MAX_ROWS }, (_, row) => Math.floor((row * (size - width)) / (MAX_ROWS - 1)));
  const read = async (offset: number) => ({
    offset,
    bytes: new Uint8Array(await blob.slice(offset, offset + width).arrayBuffer()),
  });
  return { width, rows: await Promise.all(offsets.map(read)), isWhole };
}
