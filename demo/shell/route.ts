import { signal } from "@preact/signals";

/** The part of the address after `#`. It names the view, so no server has to know the views. */
export const route = signal(location.hash.slice(1));

addEventListener("hashchange", () => {
  route.value = location.hash.slice(1);
});
