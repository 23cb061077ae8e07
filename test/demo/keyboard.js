import { expect } from "@playwright/test";

/** Reaches and presses controls with keys alone. */
export function keyboardOf(page) {
  const tabTo = async (target, key = "Tab") => {
    const element = await target.elementHandle();
    const hasFocus = () => element.evaluate((element) => element === document.activeElement);
    for (let presses = 0; presses < 40 && !(await hasFocus()); presses++) await page.keyboard.press(key);
    await expect(target).toBeFocused();
  };
  const press = async (target, key) => {
    await tabTo(target, key);
    await page.keyboard.press("Enter");
  };
  return { tabTo, press };
}
