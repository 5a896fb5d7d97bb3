// Finds the server's binary, and says what is wrong with it before a language client fails obscurely.
import { execFile } from "node:child_process";
import { access, chmod, constants, stat } from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

const PROBE_TIMEOUT_MS = 20_000;

export interface Places {
  /** The setting `datalogo.server.path`, empty for the bundled server. */
  readonly setting: string;
  readonly extension: string;
  readonly workspace: string | undefined;
}

/** The command that starts the server. Throws an error whose message is meant for the user. */
export async function findServer(places: Places): Promise<string> {
  const setting = places.setting.trim();
  const command = setting === "" ? await bundled(places.extension) : expand(setting, places.workspace);
  const fault = await faultOf(command);
  if (fault === undefined) return command;
  const advice =
    setting === ""
      ? "Install the .vsix for this platform, or name a binary in the setting datalogo.server.path."
      : "Correct the setting datalogo.server.path, or clear it to use the bundled server.";
  throw new Error(`The datalog° server cannot start: ${command} ${fault}. ${advice}`);
}

async function bundled(extension: string): Promise<string> {
  const file = path.join(extension, "dist", "server", process.platform === "win32" ? "datalogo.exe" : "datalogo");
  // Some installers drop the executable bit. If it cannot be restored, the probe says so.
  await access(file, constants.X_OK)
    .catch(() => chmod(file, 0o755))
    .catch(() => undefined);
  return file;
}

function expand(setting: string, workspace: string | undefined): string {
  if (/^~[/\\]/.test(setting)) return path.join(homedir(), setting.slice(2));
  if (isBareName(setting) || path.isAbsolute(setting)) return setting;
  if (workspace === undefined) {
    throw new Error(`The datalog° server cannot start: ${setting} is relative, and no trusted folder is open.`);
  }
  return path.resolve(workspace, setting.replace(/^\$\{workspaceFolder\}/, "."));
}

function isBareName(command: string): boolean {
  return path.basename(command) === command;
}

async function faultOf(command: string): Promise<string | undefined> {
  const found = isBareName(command) ? undefined : await stat(command).catch(() => undefined);
  if (found?.isDirectory()) return "is a folder";
  try {
    const probe = promisify(execFile)(command, ["--version"], { timeout: PROBE_TIMEOUT_MS, killSignal: "SIGKILL" });
    probe.child.stdin?.end();
    return (await probe).stdout.startsWith("datalogo ") ? undefined : "is not datalogo";
  } catch (error) {
    const { code, killed, stderr } = error as { code?: string | number; killed?: boolean; stderr?: string };
    if (code === "ENOENT" && found === undefined) return isBareName(command) ? "is not on the PATH" : "does not exist";
    if (code === "EACCES") return "is not executable";
    if (killed) return "does not answer";
    return `does not run here (${stderr?.trim().split("\n")[0] || String(code ?? "it was killed")})`;
  }
}
