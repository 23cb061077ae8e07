const whole = new Intl.NumberFormat("en");
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export function formatCount(count: number): string {
  return whole.format(count);
}

/** To three significant digits. */
export function formatRough(value: number): string {
  return rough.format(value);
}

/** For the marks of a scale, such as "10K". */
export function formatShort(value: number): string {
  return short.format(value);
}

/** Such as "1 record" or "2,000 records". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "1 byte" or "2.35 bytes". */
export function countedRoughly(value: number, noun: string): string {
  const number = formatRough(value);
  return `${number} ${noun}${number === "1" ? "" : "s"}`;
}

export function formatSize(bytes: number): string {
  if (bytes < 999.5) return counted(Math.round(bytes), "byte");
  const units = ["kB", "MB", "GB", "TB"];
  let value = bytes / 1000;
  for (; value >= 999.5 && units.length > 1; units.shift()) value /= 1000;
  return `${formatRough(value)} ${units[0]}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${Math.max(0.1, seconds).toFixed(1)} s`;
  const rounded = Math.round(seconds);
  return rounded < 60 ? `${rounded} s` : `${Math.floor(rounded / 60)} min ${rounded % 60} s`;
}
