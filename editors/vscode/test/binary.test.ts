import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, describe, it } from "node:test";
import { findServer } from "../src/binary";

describe("finding the server", { skip: process.platform === "win32" }, () => {
  const folder = mkdtempSync(join(tmpdir(), "datalogo é "));
  after(() => {
    rmSync(folder, { recursive: true });
  });

  function script(name: string, body: string, mode = 0o755): string {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode });
    return file;
  }
  const find = (setting: string) => findServer({ setting, extension: folder, workspace: folder });
  const VERSION = "echo datalogo 0.1.0";

  it("restores the bundled server's executable bit", async () => {
    const bundled = script("dist/server/datalogo", VERSION, 0o644);
    assert.equal(await find(""), bundled);
  });

  it("takes a relative path from the workspace, if there is one", async () => {
    const file = script("bin/datalogo", VERSION);
    for (const setting of [file, " bin/datalogo ", "${workspaceFolder}/bin/datalogo"]) {
      assert.equal(await find(setting), file);
    }
    const untrusted = findServer({ setting: "bin/datalogo", extension: folder, workspace: undefined });
    await assert.rejects(untrusted, /no trusted folder is open/);
  });

  it("says what is wrong with a binary", async () => {
    await assert.rejects(find("./absent"), /absent does not exist\. Correct the setting/);
    await assert.rejects(find("datalogo-absent"), /is not on the PATH/);
    await assert.rejects(find(folder), /is a folder/);
    await assert.rejects(find(script("plain", VERSION, 0o644)), /is not executable/);
    await assert.rejects(find(script("other", "echo other 1.0")), /is not datalogo/);
    await assert.rejects(find(script("broken", "echo no libc >&2; exit 1")), /does not run here \(no libc\)/);
    const unbundled = findServer({ setting: "", extension: join(folder, "empty"), workspace: folder });
    await assert.rejects(unbundled, /does not exist\. Install the \.vsix for this platform/);
  });
});
