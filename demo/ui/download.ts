/** Long enough for a browser that asks where to save, and only then reads the address. */
const ADDRESS_LIFE_MS = 10 * 60_000;

/** Has the browser save a blob. It streams from wherever the blob lives, so its size does not matter. */
export function download(name: string, blob: Blob): void {
  // With no type, a browser guesses one and adds its extension to the name.
  const address = URL.createObjectURL(blob.slice(0, blob.size, "application/octet-stream"));
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), ADDRESS_LIFE_MS);
}
