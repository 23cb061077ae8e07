/** A value's built-in class. Unlike `instanceof`, it also knows objects from another frame. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isBlob(value: unknown): value is Blob {
  return ["Blob", "File"].includes(classOf(value));
}

/** The error for an argument of the wrong type. */
export function wrongType(name: string, expected: string, value: unknown): TypeError {
  const actual = value === null ? "null" : typeof value === "object" ? classOf(value) : typeof value;
  return new TypeError(`${name} must be ${expected}, but got ${actual}.`);
}

export function checkObject(value: unknown, name: string): void {
  if (typeof value !== "object" || value === null) throw wrongType(name, "an object", value);
}

export function checkOptional(value: unknown, type: "boolean" | "function", name: string): void {
  if (value !== undefined && typeof value !== type) throw wrongType(name, `a ${type}`, value);
}

/** A string or a typed array is one item, and no list of them. */
export function checkList(
  value: unknown,
  name: string,
  expected = "an iterable",
): asserts value is Iterable<unknown> {
  if (typeof value === "string" || ArrayBuffer.isView(value) || !(Symbol.iterator in Object(value)))
    throw wrongType(name, expected, value);
}

export function checkChoice(value: unknown, name: string, ...choices: string[]): void {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  if (choices.includes(value)) return;
  throw new RangeError(`${name} must be "${choices.join('" or "')}", but got ${JSON.stringify(value)}.`);
}

/** A name in the store, or a namespace: any string but the empty one. */
export function checkName(value: unknown, name: string): void {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  if (value === "") throw new RangeError(`${name} must not be empty.`);
}

export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): void {
  if (typeof value !== "number") throw wrongType(name, "a number", value);
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${name} must be a whole number from ${min} to ${max}, but got ${value}.`);
  }
}

/** A whole number from `min` on, or `Infinity`. */
export function boundOf(value: number, name: string, min = 0): number {
  if (value !== Infinity) checkInteger(value, name, min);
  return value;
}
