import { BUFFERS_BYTES, peakBytesPerSymbol } from "./bounds.ts";
import { type Planner, totalOf } from "./planner.ts";

/** The reads of `mems` are in memory whole: twice while they are gathered, and while their parts are shared out. */
export const readsPlanner: Planner<"whole"> = (demand) => {
  const { letters, records } = totalOf([demand, ...demand.stored]);
  const inverting = peakBytesPerSymbol.inverseEbwt * totalOf(demand.stored).letters;
  const memoryBytes = BUFFERS_BYTES + demand.gathered + 2 * letters + 12 * records + inverting;
  return { whole: [{ method: "whole", memoryBytes }], resultBytes: 0 };
};
