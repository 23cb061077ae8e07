import { type Signal, signal } from "@preact/signals";

/** Gives a signal for each object. Unlike a component's state, it outlasts a visit to another view. */
export function keptFor<T>(initial: T): (owner: object) => Signal<T> {
  const signals = new WeakMap<object, Signal<T>>();
  return (owner) => {
    if (!signals.has(owner)) signals.set(owner, signal(initial));
    return signals.get(owner) as Signal<T>;
  };
}
