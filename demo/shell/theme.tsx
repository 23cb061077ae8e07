import { signal } from "@preact/signals";
import { IconButton } from "../ui/icon.tsx";

const KEY = "bbwt-demo:theme";
const systemDark = matchMedia("(prefers-color-scheme: dark)");
const dark = signal(false);

/** The choice is only a convenience, so a browser that denies storage just forgets it. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function apply(choice: string | null | undefined): void {
  dark.value = choice ? choice === "dark" : systemDark.matches;
  document.documentElement.style.colorScheme = dark.value ? "dark" : "light";
}

const applySaved = (): void => apply(withStorage((storage) => storage.getItem(KEY)));
applySaved();
systemDark.addEventListener("change", applySaved);

export function ThemeSwitch() {
  const other = dark.value ? "light" : "dark";
  const change = (): void => {
    // A switch back to the system's theme follows the system again.
    const isSystems = (other === "dark") === systemDark.matches;
    withStorage((storage) => (isSystems ? storage.removeItem(KEY) : storage.setItem(KEY, other)));
    apply(other);
  };
  return (
    <IconButton
      icon={dark.value ? "sun" : "moon"}
      label={`Use the ${other} theme`}
      onClick={change}
      repeats
    />
  );
}
