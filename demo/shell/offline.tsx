import { registerSW } from "virtual:pwa-register";
import { signal } from "@preact/signals";
import { Icon } from "../ui/icon.tsx";

const cached = signal(false);
const outdated = signal(false);
const installation = signal<BeforeInstallPromptEvent | undefined>(undefined);

let registration: ServiceWorkerRegistration | undefined;

registerSW({
  immediate: true,
  onRegisteredSW: (_, registered) => {
    registration = registered;
    if (registered?.active) cached.value = true;
  },
  onOfflineReady: () => {
    cached.value = true;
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
