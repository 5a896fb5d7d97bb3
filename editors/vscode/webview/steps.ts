// The iteration of one stratum: the slider through J(0), J(1), …, and the plot.

import type { Bound, Counted, StratumRun } from "../src/panel/messages";
import { button, element, enable, prose, replace } from "./dom";
import { movementPlot, type Movements, plot } from "./plot";
import { grouped, outcome, prediction } from "./words";

/** Until the steps are counted the slider offers so many, and always one more than is shown. */
const PROVISIONAL_STEPS = 10;

export class Steps {
  private stratum: StratumRun | undefined;
  /** `undefined` until the server has worked them out. */
  private bounds: Bound[] | undefined;
  /** What to say of each stratum whose steps the server has been asked to count. */
  private readonly counting = new WeakMap<StratumRun, string>();
  /** The stratum whose changes the server was last asked to measure. */
  private measuring: StratumRun | undefined;
  private movements: Movements | undefined;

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
  readonly section = element("div", { id: "convergence" }, this.title, this.canvas, this.text);

  constructor(
    private readonly onStep: (step: number | undefined) => void,
    private readonly askToCount: (stratum: StratumRun) => void,
    private readonly askToMeasure: () => void,
  ) {
    this.input.addEventListener("input", () => {
      this.moveTo(this.input.valueAsNumber);
    });
    // The title is as wide as the plot, and drawing does not resize it.
    new ResizeObserver(() => {
      this.draw();
    }).observe(this.title);
  }

  /** Gives the step that is shown: the one wanted, or the last if there are fewer now. */
  show(stratum: StratumRun | undefined, wanted: number | undefined, isLive: boolean): number | undefined {
    // After an edit the last plot stands until the next is measured.
    const isSame = String(stratum?.relations) === String(this.stratum?.relations);
    if (!isSame || !stratum || !mayHaveTolerance(stratum)) this.movements = this.measuring = undefined;
    this.stratum = stratum;
    this.input.disabled = !isLive;
    const isOpen = stratum !== undefined && isUncounted(stratum);
    const steps = isOpen ? Math.max(PROVISIONAL_STEPS, wanted ?? 0) : (stratum?.steps ?? 0);
    const step = wanted === undefined || steps === 0 ? undefined : Math.min(wanted, steps);
    this.slider.hidden = steps === 0;
    this.input.max = String(steps + 1);
    this.input.valueAsNumber = step ?? steps + 1;
    if (isOpen && isLive && step !== undefined) this.explore(stratum, step);
    this.draw();
    return step;
  }

  /** A string is the reason why they were not counted. */
  setCounted(stratum: StratumRun, counted: Counted | string): void {
    if (typeof counted === "string") {
      this.counting.set(stratum, `Its steps were not counted. ${counted}`);
    } else {
      Object.assign(stratum, counted);
      if (stratum === this.stratum) this.endAt(counted.steps);
    }
    this.draw();
  }

  setMovements(movements: Movements | undefined): void {
    this.movements = movements;
    this.draw();
  }

  setBounds(bounds: Bound[] | undefined): void {
    this.bounds = bounds;
    this.draw();
  }

  private step(): number | undefined {
    return this.input.value === this.input.max ? undefined : this.input.valueAsNumber;
  }

  private moveTo(position: number): void {
    if (this.input.disabled) return;
    this.input.valueAsNumber = position;
    const step = this.step();
    if (step !== undefined && this.stratum && isUncounted(this.stratum)) this.explore(this.stratum, step);
    this.draw();
    this.onStep(step);
  }

  /** Counting may take far longer than the evaluation did, so it waits for the first move, and J(t) does not wait for it. */
  private explore(stratum: StratumRun, step: number): void {
    this.input.max = String(Math.max(Number(this.input.max), step + 2));
    if (this.counting.has(stratum)) return;
    this.counting.set(stratum, "Counting its steps…");
    this.askToCount(stratum);
  }

  private endAt(last: number): void {
    const step = this.step();
    this.input.max = String(last + 1);
    if (step === undefined) this.input.value = this.input.max;
    else if (step > last) this.moveTo(last);
  }

  private draw(): void {
    const { stratum } = this;
    this.title.hidden = this.canvas.hidden = !stratum;
    if (!stratum) {
      replace(this.text, element("p", { class: "muted" }, "No step was taken for this table."));
      return;
    }
    const step = this.step();
    const end = hasResult(stratum) ? "result" : "last step";
    this.input.ariaValueText = this.label.value = step === undefined ? end : `J(${grouped(step)})`;
    enable(this.back, !this.input.disabled && step !== 0);
    enable(this.forward, !this.input.disabled && step !== undefined);

    const bound = this.bounds?.find((it) => it.relations.some((name) => name === stratum.relations[0]));
    const pending = this.bounds ? "No bound is known." : "Working out the bound…";
    const predicted = bound?.recursive === false ? "It is not recursive." : bound ? prediction(bound) : pending;
    const counting = this.counting.get(stratum) ?? "Move the slider to compute J(t) and count the steps.";
    this.title.textContent = `Steps of ${stratum.relations.join(", ")}`;
    replace(
      this.text,
      element("p", {}, ...prose(outcome(stratum)), ...prose(isUncounted(stratum) ? ` ${counting}` : "")),
      element("p", { class: "muted" }, ...prose(predicted)),
    );

    const [changes, steps] = [stratum.changes ?? [], bound?.this_data.steps_text];
    const onPick = (picked: number) => {
      this.moveTo(picked);
    };
    const hasPlot = changes.length > 0 && bound?.recursive !== false;
    const view = { step, width: this.canvas.clientWidth, onPick };
    replace(
      this.canvas,
      this.movements && movementPlot(this.movements, view),
      hasPlot && plot({ changes, bound: steps ? BigInt(steps) : undefined, ...view }),
    );
    // Measuring takes the steps again, so it waits until the plot can be seen.
    if (hasPlot && view.width > 0 && !this.input.disabled && mayHaveTolerance(stratum) && stratum !== this.measuring) {
      this.measuring = stratum;
      this.askToMeasure();
    }
  }
}

function hasResult({ ending }: StratumRun): boolean {
  return ending === "fixpoint" || ending === "tolerance";
}

function mayHaveTolerance({ ending }: StratumRun): boolean {
  return ending !== "fixpoint" && ending !== "blocked";
}

function isUncounted(stratum: StratumRun): boolean {
  return stratum.steps === null && hasResult(stratum);
}
