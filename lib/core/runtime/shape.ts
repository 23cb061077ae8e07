/** What a kernel's parameter is. An interface lists its fields in the order of their words in memory. */
export type Shape = "int" | "array" | { [field: string]: Shape };
