// Serves dist/ to this machine only.
//   --port N   8000 unless given. The browser keeps the user's programs apart for each port.

import { parseArgs } from "node:util";

import { messageOf } from "../../vscode/src/panel/host";
import { serve } from "./server";

try {
  const { values } = parseArgs({ options: { port: { type: "string", default: "8000" } } });
  console.log(`The playground is at ${(await serve(Number(values.port))).url}`);
} catch (error) {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
}
