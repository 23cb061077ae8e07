import { signal } from "@preact/signals";

const VIEW_IDS = ["files", "see", "learn", "sequences", "search"] as const;

export type ViewId = (typeof VIEW_IDS)[number];

const inAddress = (): ViewId => VIEW_IDS.find((id) => location.hash === `#${id}`) ?? "files";

/** The part of the address after `#` names the view, so no server has to know the views. */
export const route = signal(inAddress());

addEventListener("hashchange", () => {
  route.value = inAddress();
});
