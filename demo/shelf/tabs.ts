// News of the app's other tabs, which share its stored files.

const TAB_LOCK = "bbwt-demo-tab:";

const channel = new BroadcastChannel("bbwt-demo");

export function tellOtherTabs(): void {
  channel.postMessage("changed");
}

/** A tab holds a lock of its own for life, so another is granted that lock when it closes or crashes. */
export async function watchOtherTabs(onChange: () => void, onClose: () => void): Promise<void> {
  const known = new Set<string>();
  const watchNewTabs = async (): Promise<void> => {
    for (const { name = "" } of (await navigator.locks.query()).held ?? []) {
      if (!name.startsWith(TAB_LOCK) || known.has(name)) continue;
      known.add(name);
      navigator.locks.request(name, { mode: "shared" }, onClose);
    }
  };
  channel.onmessage = () => {
    onChange();
    watchNewTabs();
  };

  const own = TAB_LOCK + crypto.randomUUID();
  known.add(own);
  await navigator.locks.request(own, () => {
    tellOtherTabs();
    watchNewTabs();
    return new Promise(() => {});
  });
}
