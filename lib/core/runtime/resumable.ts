/**
 * Work that may wait for other workers is written once, as a generator that yields what it waits for. With no
 * helpers it never waits, so the synchronous API runs the same code.
 */
export type Resumable<T> = Generator<Promise<unknown>, T, unknown>;

/** `await`, within such work. */
export function* waitFor<T>(promise: Promise<T>): Resumable<T> {
  return (yield promise) as T;
}

/** Runs work that was given no helpers. */
export function alone<T>(work: Resumable<T>): T {
  const step = work.next();
  if (!step.done) throw new Error("Work that waits for helpers must be run by together().");
  return step.value;
}

export async function together<T>(work: Resumable<T>): Promise<T> {
  let step = work.next();
  while (!step.done) {
    step = await step.value.then(
      (value) => work.next(value),
      (error) => work.throw(error),
    );
  }
  return step.value;
}
