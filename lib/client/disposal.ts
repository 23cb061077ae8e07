/** `[Symbol.dispose]()`, for `using`, if the program's `lib` declares that symbol. */
export type Disposal = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : Record<never, never>;

/** Lets `using` close `handle`, where `Symbol.dispose` exists. */
export function disposable<T extends Disposal>(handle: Omit<T, keyof Disposal> & { close(): void }): T {
  const { dispose } = Symbol as { dispose?: symbol };
  return Object.assign(handle, dispose && { [dispose]: () => handle.close() }) as unknown as T;
}
