import { createClient } from "bbwt";

const namespace = "bbwt-demo";

/** The one client of the app. All transforms run in its workers. */
export const client = createClient({ namespace });

/** Removes the files that closed tabs left half written, as the first store call of any client does. */
export async function sweepStore(): Promise<void> {
  const sweeper = createClient({ namespace });
  await sweeper.store.list().finally(() => sweeper.close());
}
