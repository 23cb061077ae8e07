import { registerSW } from "virtual:pwa-register";
import { signal } from "@preact/signals";
import { Icon } from "../ui/icon.tsx";

const cached = signal(false);
const outdated = signal(false);
const installation = signal<BeforeInstallPromptEvent | undefined>(undefined);

let registration: ServiceWorkerRegistration | undefined;

/** A browser may empty the cache and leave the service worker, so only the cache itself tells. */
async function checkCache(): Promise<void> {
  const parts = document.querySelectorAll<HTMLScriptElement & HTMLLinkElement>("script, [rel=stylesheet]");
  const addresses = ["index.html", ...Array.from(parts, ({ src, href }) => src ?? href)];
  const isCached = (address: string) => caches.match(address, { ignoreSearch: true, ignoreVary: true });
  // After an update in another tab, the cache holds the new build in place of this one's parts.
  const needed = outdated.value ? addresses.slice(0, 1) : addresses;
  cached.value = !!registration?.active && (await Promise.all(needed.map(isCached))).every(Boolean);
}

/** Only a service worker that is being installed fills the cache, so one without it makes way for the next visit's. */
async function dropIfEmptied(): Promise<void> {
  const isSettled = registration?.active && !registration.installing && !registration.waiting;
  if (isSettled && !cached.value && !outdated.value) await registration?.unregister();
}

function watchCache(): void {
  // Where the cache cannot be read, the app just does not say that it works offline.
  if (registration)
    checkCache()
      .then(dropIfEmptied)
      .catch(() => {});
}

addEventListener("focus", watchCache);

registerSW({
  immediate: true,
  onRegisteredSW: (_, registered) => {
    registration = registered;
    navigator.serviceWorker.ready.then(watchCache);
  },
  onNeedRefresh: () => {
    outdated.value = true;
  },
  // By default, every tab but one on its first visit reloads when any of them updates.
  onNeedReload: () => {},
});

/** Reloads this tab alone, once the new build is the active one. Another tab may have seen to that. */
function update(): void {
  const waiting = registration?.waiting;
  if (!waiting) return void location.reload();
  waiting.onstatechange = () => {
    if (waiting.state !== "activating") location.reload();
  };
  waiting.postMessage({ type: "SKIP_WAITING" });
}

addEventListener("beforeinstallprompt", (event) => {
  event.preventDefault();
  installation.value = event;
});

function install(): void {
  installation.value?.prompt();
  installation.value = undefined;
}

/** Says when the service worker holds the whole app, and offers to install or update it. */
export function OfflineStatus() {
  return (
    <>
      <span role="status">
        {cached.value && (
          <span class="offline-ready">
            <Icon name="check" /> <span>Works offline</span>
          </span>
        )}
      </span>
      {outdated.value && (
        <button type="button" onClick={update}>
          Update
        </button>
      )}
      {installation.value && (
        <button type="button" onClick={install}>
          Install
        </button>
      )}
    </>
  );
}
