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

interface Window {
  /** Only Chromium has it. */
  showDirectoryPicker?(options: { id: string; mode: "readwrite" }): Promise<FileSystemDirectoryHandle>;
}
