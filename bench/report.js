export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time and the highest memory of several runs of one call, and the earlier build's median time. */
export function summarize(samples) {
  return {
    seconds: median(samples.map(({ seconds }) => seconds)),
    earlierSeconds: median(samples.map(({ earlier }) => earlier?.seconds)),
    memory: Math.max(...samples.map(({ memory }) => memory)),
  };
}

/** `summarize` for one `call` of samples that each hold several. */
export function summarizeCall(samples, call) {
  return summarize(samples.map((sample) => ({ ...sample[call], earlier: sample.earlier?.[call] })));
}

export const fixed = (value) => (Number.isFinite(value) ? value.toFixed(2) : "n/a");
export const megabytes = (bytes) => (Number.isFinite(bytes) ? (bytes / 1e6).toFixed(1) : "n/a");

/** A figure with its target beside it, if it has one. */
function beside(value, sign, target, isMet) {
  if (target === undefined || !Number.isFinite(value)) return fixed(value);
  return `${fixed(value)} (${sign} ${target}: ${isMet ? "met" : "**missed**"})`;
}

export const atMost = (value, target) => beside(value, "≤", target, value <= target);
export const atLeast = (value, target) => beside(value, "≥", target, value >= target);

/** Prints rows as a Markdown table. The first row's keys are the headings. */
export function printTable(title, rows) {
  if (rows.length === 0) return;
  const headings = Object.keys(rows[0]);
  const lines = [headings, headings.map(() => "---"), ...rows.map((row) => headings.map((key) => row[key]))];
  console.log(`\n## ${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

/** Progress goes to stderr, so that stdout is only the report. */
export const note = (text) => console.error(`… ${text}`);
