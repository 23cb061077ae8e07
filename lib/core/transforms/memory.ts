export { peakBytesPerSymbol } from "../../contract/peak-memory.ts";
