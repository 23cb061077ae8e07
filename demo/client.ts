import { createClient } from "bbwt";

/** The one client of the app. All transforms run in its workers. */
export const client = createClient({ namespace: "bbwt-demo" });
