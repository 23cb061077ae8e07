// The second click of a double click would start a job again, or press whatever has moved under the
// pointer. So it is dropped, except within `data-repeats`, where quick clicks are the point.

addEventListener(
  "click",
  (event) => {
    const button = (event.target as Element).closest("button");
    if (event.detail > 1 && button && !button.closest("[data-repeats]")) event.stopPropagation();
  },
  { capture: true },
);
