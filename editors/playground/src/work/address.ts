// What a tab remembers across a reload. An entry of its history holds the id of the user's program, or else a link.

import { isRecord } from "../json";
import type { Program } from "./program";
import { ifAllowed } from "./records";

const SUCCESSOR = "datalogo.successor";

/** The user's program that the address stands for, whatever its fragment. */
export function addressedId(isLoading: boolean): string | undefined {
  const successor = ifAllowed((): unknown => JSON.parse(sessionStorage.getItem(SUCCESSOR) ?? "null"));
  const isReload = isLoading && performance.getEntriesByType("navigation").some((it) => "type" in it && it.type === "reload");
  const state: unknown = isReload && isRecord(successor) && successor.fragment === location.hash ? successor : history.state;
  return isRecord(state) && typeof state.id === "string" ? state.id : undefined;
}

export function setAddress({ id }: Program, fragment: string): void {
  ifAllowed(() => {
    sessionStorage.removeItem(SUCCESSOR);
  });
  history.replaceState({ id }, "", location.pathname + location.search + fragment);
}

/** Back will return to this program, even if it was opened by an address that names none. */
export function leaveAddress(program: Program): void {
  setAddress(program, program.fragment ?? "");
  history.pushState(null, "");
}

/** The open program has changed under its link. A reload that is on its way will still ask for the old address. */
export function succeedAddress(program: Program): void {
  const successor = JSON.stringify({ fragment: location.hash, id: program.id });
  setAddress(program, "");
  ifAllowed(() => {
    sessionStorage.setItem(SUCCESSOR, successor);
  });
}
