import { registerSW } from "virtual:pwa-register";
import { signal } from "@preact/signals";
import { Icon } from "../ui/icon.tsx";

const cached = signal(false);
const outdated = signal(false);
const installation = signal<BeforeInstallPromptEvent | undefined>(undefined);

const update = registerSW({
  immediate: true,
  onRegisteredSW: (_, registration) => {
    if (registration?.active) cached.value = true;
  },
  onOfflineReady: () => {
    cached.value = true;
  },
  onNeedRefresh: () => {
    outdated.value = true;
  },
});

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
            <Icon name="check" /> Works offline
          </span>
        )}
      </span>
      {outdated.value && (
        <button type="button" onClick={() => update()}>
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
