import type { Bound, StratumRun } from "../src/panel/messages";

export function grouped(count: number | bigint): string {
  return count.toLocaleString("en");
}

export function counted(count: number | bigint, noun: string): string {
  return `${grouped(count)} ${noun}${String(count) === "1" ? "" : "s"}`;
}

export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}

export function outcome({ ending, steps, reason }: StratumRun): string {
  const why = reason ?? "it did not end";
  if (ending === "blocked") return `Not evaluated: ${why}.`;
  const after = steps === null ? "" : ` after ${counted(steps, "step")}`;
  if (ending === "fixpoint") return `Reached its fixpoint${after}.`;
  return `${ending === "tolerance" ? "Stopped" : "No fixpoint"}${after}: ${why}.`;
}

export function prediction({ this_data: here, any_data: always }: Bound): string {
  const verdicts = { converges: "converges", diverges: "diverges", "may-diverge": "may diverge", unknown: "unknown" };
  const forThis =
    here.steps_text === null ? verdicts[here.verdict] : `at most ${counted(BigInt(here.steps_text), "step")}`;
  const hasFormula = always.verdict === "converges" && always.formula !== null;
  const forAny = hasFormula ? `at most ${always.formula ?? ""} steps` : verdicts[always.verdict];
  const explain = (letter: string, counted: string): string =>
    hasFormula && always.formula?.includes(letter) ? ` ${letter} counts the ground ${counted}.` : "";
  const legend = explain("N", "atoms") + explain("C", "conditions");
  return `Predicted for this data: ${forThis}. For any data: ${forAny} (${always.reason}).${legend}`;
}
