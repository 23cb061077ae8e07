import type { ArrayType } from "../../memory/allocate.ts";

/** Rows, or positions. They may pass 2^32, so they never meet a bitwise operator. */
export type Rows = Uint32Array<ArrayBuffer> | Float64Array<ArrayBuffer>;

export type RowsType = ArrayType<Rows>;
