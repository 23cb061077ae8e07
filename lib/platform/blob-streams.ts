/**
 * A reader that fills our own buffers from a Blob, where that is possible and keeps pace with us.
 * WebKit loads a whole Blob as soon as its stream is made, so there it must not even be tried.
 */
export function byobReaderOf(blob: Blob): ReadableStreamBYOBReader | undefined {
  // Only WebKit's errors have a `line`. Its user agent string may say anything.
  if ("line" in new Error()) return undefined;
  try {
    return blob.stream().getReader({ mode: "byob" });
  } catch {
    return undefined;
  }
}
