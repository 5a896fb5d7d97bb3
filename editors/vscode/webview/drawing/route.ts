// The tuples of an answer to why.

import type { Ask, Tuple } from "./protocol";

interface Step {
  kind: string;
  relation?: string;
  key_text?: string[];
  children: Step[];
  route?: Step[];
}

interface Answer {
  atom: string;
  tree: Step | null;
}

/** A route shows twice this many steps at each end. */
const WIDTH_OF_LONG_ROUTE = 50;

export interface Route {
  atom: string;
  /** The tuple that was asked of comes first. */
  tuples: Tuple[];
  isCut: boolean;
}

/** The tree leaves out the middle of a long route, so this asks again for that. */
export async function routeOf(why: unknown, ask: Ask): Promise<Route> {
  const answer = why as Answer;
  const route = read(answer);
  if (!route.isCut) return route;
  const wider = ask("datalogo.why", { atom: answer.atom, width: WIDTH_OF_LONG_ROUTE });
  return wider.then((it) => read(it as Answer)).catch(() => route);
}

function read({ atom, tree }: Answer): Route {
  const steps = tree ? flattened(tree) : [];
  const tuples = steps.flatMap(({ relation, key_text: key }) => (relation && key ? [{ relation, key }] : []));
  return { atom, tuples, isCut: steps.some((it) => it.kind === "more-steps") };
}

function flattened(step: Step): Step[] {
  return [step, ...[...step.children, ...(step.route ?? [])].flatMap(flattened)];
}
