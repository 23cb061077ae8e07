/// <reference types="vite-plugin-pwa/vanillajs" />

interface Navigator {
  /** The device's memory in GiB, roughly. Only Chromium tells. */
  readonly deviceMemory?: number;
}

interface BeforeInstallPromptEvent extends Event {
  prompt(): Promise<unknown>;
}

interface WindowEventMap {
  beforeinstallprompt: BeforeInstallPromptEvent;
}

/** Only Chromium has these two. */
interface Window {
  showSaveFilePicker?(options: { suggestedName: string }): Promise<FileSystemFileHandle>;
}

interface FileSystemFileHandle {
  remove?(): Promise<void>;
}
