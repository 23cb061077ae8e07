/** xorshift32 from state 1. Each call of the result gives the next unsigned 32-bit value. */
export function xorshift() {
  let state = 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

/** Endless random bytes, in chunks. */
export function* randomBytes() {
  const next = xorshift();
  const chunk = new Uint8Array(1 << 20);
  for (;;) {
    for (let index = 0; index < chunk.length; index++) chunk[index] = next() >>> 24;
    yield chunk;
  }
}
