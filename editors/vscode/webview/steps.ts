// The iteration of one stratum: the slider through J(0), J(1), …, and the plot.

import type { Bound, StratumRun } from "../src/panel/messages";
import { button, element, enable, prose, replace } from "./dom";
import { plot } from "./plot";
import { grouped, outcome, prediction } from "./words";

export class Steps {
  private stratum: StratumRun | undefined;
  /** `undefined` until the server has worked them out. */
  private bounds: Bound[] | undefined;

  /** Its last position, after the last step, is the result: that needs no second evaluation. */
  private readonly input = element("input", { type: "range", id: "step", class: "grow", min: 0, "aria-label": "Step" });
  private readonly label = element("output", { id: "step-label", for: "step" });
  private readonly back = button("‹", { title: "Previous step", "aria-label": "Previous step" }, () => {
    this.moveTo(this.input.valueAsNumber - 1);
  });
  private readonly forward = button("›", { title: "Next step", "aria-label": "Next step" }, () => {
    this.moveTo(this.input.valueAsNumber + 1);
  });
  private readonly title = element("h2");
  private readonly text = element("div");
  private readonly canvas = element("div");

  readonly slider = element(
    "div",
    { class: "bar" },
    element("label", { for: "step" }, "Step"),
    this.back,
    this.input,
    this.forward,
    this.label,
  );
  readonly section = element("section", { id: "convergence" }, this.title, this.text, this.canvas);

  constructor(private readonly onStep: (step: number | undefined) => void) {
    this.input.addEventListener("input", () => {
      this.moveTo(this.input.valueAsNumber);
    });
    // The slider is as wide as the plot, and drawing does not resize it.
    new ResizeObserver(() => {
      this.draw();
    }).observe(this.slider);
  }

  show(stratum: StratumRun | undefined): void {
    this.stratum = stratum;
    this.section.hidden = !stratum;
    this.slider.hidden = !stratum?.steps;
    this.input.value = this.input.max = String((stratum?.steps ?? 0) + 1);
    this.draw();
  }

  setBounds(bounds: Bound[] | undefined): void {
    this.bounds = bounds;
    this.draw();
  }

  setLive(isLive: boolean): void {
    this.input.disabled = !isLive;
    this.draw();
  }

  private step(): number | undefined {
    return this.input.value === this.input.max ? undefined : this.input.valueAsNumber;
  }

  private moveTo(position: number): void {
    if (this.input.disabled) return;
    this.input.valueAsNumber = position;
    this.draw();
    this.onStep(this.step());
  }

  private draw(): void {
    const { stratum } = this;
    if (!stratum) return;
    const step = this.step();
    const end = stratum.ending === "fixpoint" || stratum.ending === "tolerance" ? "result" : "last step";
    this.input.ariaValueText = this.label.value = step === undefined ? end : `J(${grouped(step)})`;
    enable(this.back, !this.input.disabled && step !== 0);
    enable(this.forward, !this.input.disabled && step !== undefined);

    const bound = this.bounds?.find((it) => it.relations.some((name) => name === stratum.relations[0]));
    const pending = this.bounds ? "No bound is known." : "Working out the bound…";
    const predicted = bound?.recursive === false ? "It is not recursive." : bound ? prediction(bound) : pending;
    this.title.textContent = `Steps of ${stratum.relations.join(", ")}`;
    replace(
      this.text,
      element("p", {}, ...prose(outcome(stratum))),
      element("p", { class: "muted" }, ...prose(predicted)),
    );

    const [changes, steps] = [stratum.changes ?? [], bound?.this_data.steps_text];
    const onPick = (picked: number) => {
      this.moveTo(picked);
    };
    const hasPlot = changes.length > 0 && bound?.recursive !== false;
    const width = this.canvas.clientWidth;
    replace(this.canvas, hasPlot && plot({ changes, bound: steps ? BigInt(steps) : undefined, step, width, onPick }));
  }
}
