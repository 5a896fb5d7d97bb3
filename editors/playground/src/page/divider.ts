import { find } from "./dom";

const [MIN, MAX, STEP] = [25, 75, 5];

/** The line between the panes moves by pointer and by the arrow keys. */
export function attachDivider(): void {
  const divider = find("divider");
  const moveTo = (percent: number) => {
    const share = Math.min(MAX, Math.max(MIN, percent));
    divider.ariaValueNow = String(Math.round(share));
    divider.parentElement?.style.setProperty("--share", `${share}%`);
  };
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (divider.hasPointerCapture(pointerId)) moveTo((100 * clientX) / document.body.clientWidth);
  });
  divider.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft" || key === "ArrowRight") moveTo(Number(divider.ariaValueNow) + (key === "ArrowLeft" ? -STEP : STEP));
  });
}
