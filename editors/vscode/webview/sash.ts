// The border between two parts of the page, which the mouse or the arrows move.

import { element } from "./dom";

/** In percent of the page's height. */
const [INITIAL, LEAST, MOST, STRIDE] = [56, 20, 80, 5];

/** It sets `--share` on the part above it. */
export function sash(above: HTMLElement): HTMLElement {
  const range = { "aria-valuemin": LEAST, "aria-valuemax": MOST, "aria-label": "Height of the table", "aria-controls": above.id };
  const made = element("div", { role: "separator", tabindex: 0, ...range });
  const setShare = (wanted: number) => {
    const share = Math.max(LEAST, Math.min(wanted, MOST));
    made.ariaValueNow = String(Math.round(share));
    above.style.setProperty("--share", `${share}vh`);
  };
  made.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    made.setPointerCapture(event.pointerId);
  });
  made.addEventListener("pointermove", ({ pointerId, clientY }) => {
    if (made.hasPointerCapture(pointerId)) setShare((100 * (clientY - above.getBoundingClientRect().top)) / innerHeight);
  });
  made.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    setShare(Number(made.ariaValueNow) + (event.key === "ArrowUp" ? -STRIDE : STRIDE));
  });
  setShare(INITIAL);
  return made;
}
