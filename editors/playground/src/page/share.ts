import { BadLink, linkTo } from "../links";
import { setAddress } from "../work/address";
import type { Workspace } from "../work/workspace";
import { copy } from "./export";
import { listed, tell, warn, withdraw } from "./notices";

/** `tables` are the paths that the program reads. */
export async function share(workspace: Workspace, tables: string[]): Promise<void> {
  const { current } = workspace;
  const { name, text, files } = current;
  // Until it is changed, an example or a link has only the files that its own link gives.
  const whole = files.size > 0 ? current.fragment : undefined;
  const leftOut = whole === undefined ? [...new Set([...tables, ...files.keys()])] : [];
  withdraw("share");
  try {
    const fragment = whole ?? (await linkTo({ name, text }));
    if (workspace.current === current && current.text === text) setAddress(current, fragment);
    if (leftOut.length > 0) warn("share", `The link holds the program, but no files. Whoever opens it must add ${listed(leftOut)}.`);
    if (await copy(new URL(fragment, location.href).href, "The link to this program")) tell("Link copied.");
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    warn("share", error.message);
  }
}
