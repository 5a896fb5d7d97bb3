// A key on the page, with its name if the user has picked a relation that names keys.

import { type Child, element } from "./dom";
import { shortened } from "./words";

export type NameOf = (key: string, relation: string, column: number) => string | undefined;

const MAX_NAME_LENGTH = 40;

export function keyName(name: string | undefined): Child {
  return name !== undefined && element("span", { class: "key-name" }, ` ${shortened(name, MAX_NAME_LENGTH)}`);
}
