// A code-server of its own for the tests, on loopback, with the packaged extension and a scratch workspace.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SETTINGS = {
  "workbench.colorTheme": "Dark Modern",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.hover.above": false,
  "editor.wordWrap": "on",
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "files.simpleDialog.enable": true,
};

/** One of the variables that ./run sets. */
export function given(name: "CHROMIUM" | "CODE_SERVER" | "OUTPUT"): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`${name} is not set: start these tests with tests/editors/run`);
  return value;
}

export type CodeServer = Awaited<ReturnType<typeof startCodeServer>>;

export async function startCodeServer() {
  const scratch = mkdtempSync(join(tmpdir(), "datalogo-vscode-"));
  const [workspace, data] = [join(scratch, "examples"), join(scratch, "data")];
  cpSync(join(import.meta.dirname, "../../../examples"), workspace, { recursive: true });
  // Files are opened by name, and several of these end as one of ours does.
  rmSync(join(workspace, "paper"), { recursive: true });
  for (const scope of ["User", "Machine"]) mkdirSync(join(data, scope), { recursive: true });
  writeFileSync(join(data, "User/settings.json"), JSON.stringify(SETTINGS));
  const configure = (settings: object) => {
    writeFileSync(join(data, "Machine/settings.json"), JSON.stringify(settings));
  };
  configure({});

  const env = { PATH: process.env.PATH, HOME: scratch, EXTENSIONS_GALLERY: "{}" };
  const common = [given("CODE_SERVER"), "--user-data-dir", data, "--extensions-dir", join(scratch, "extensions")];
  execFileSync(process.execPath, [...common, "--install-extension", join(given("OUTPUT"), "datalogo.vsix")], { env });

  const off = ["telemetry", "update-check", "workspace-trust", "proxy"].map((feature) => `--disable-${feature}`);
  const flags = ["--auth", "none", "--bind-addr", "127.0.0.1:0", ...off];
  const child = spawn(process.execPath, [...common, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "exit");
  const address = await new Promise<string>((resolve, reject) => {
    let log = "";
    child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
    child.stdout.on("data", (chunk: Buffer) => {
      log += chunk.toString();
      const found = /http:\/\/127\.0\.0\.1:\d+\//.exec(log);
      if (found) resolve(found[0]);
    });
    child.once("exit", () => {
      reject(new Error(`code-server ended:\n${log}`));
    });
  });

  // The whole group, so that no extension host outlives the tests, even after Ctrl-C.
  const kill = () => child.pid !== undefined && child.exitCode === null && process.kill(-child.pid, "SIGKILL");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => kill() && process.exit(1));
  async function stop(): Promise<void> {
    kill();
    await exited;
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
  return { url: `${address}?folder=${encodeURIComponent(workspace)}`, workspace, scratch, configure, stop };
}
