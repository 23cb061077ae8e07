/** The parts of the Search view. */
export const partsOf = ({ page }) => ({
  box: page.getByRole("searchbox"),
  count: page.locator(".hit-count"),
  places: page.locator(".hits .place"),
  whereabouts: page.locator(".hits .whereabouts"),
  contexts: page.locator(".hits .context"),
});

/** Where a plain scan finds a regular expression. */
export function scan(text, pattern) {
  return [...text.matchAll(new RegExp(`(?=${pattern})`, "g"))].map(({ index }) => index);
}

/** An offset as the page writes it. */
export const labelled = (offset) => `offset ${offset.toLocaleString("en")}`;

/** Replaces what a box holds, as a paste does. */
export function paste(box, text) {
  return box.evaluate((box, text) => {
    box.select();
    // Firefox empties the data of a ClipboardEvent that a script makes.
    const event = new Event("paste", { bubbles: true, cancelable: true });
    box.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
  }, text);
}
