// Bundles the extension and its webview into dist/.
import { existsSync, rmSync } from "node:fs";
import { chdir } from "node:process";
import { fileURLToPath, URL } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
chdir(root);
rmSync("dist", { recursive: true, force: true });

const shared = { absWorkingDir: root, bundle: true, minify: true, target: "es2022", logLevel: "warning" };
const bundles = [
  { entryPoints: ["src/extension.ts"], outfile: "dist/extension.js", platform: "node", external: ["vscode"] },
  { entryPoints: ["webview/main.ts"], outfile: "dist/webview.js" },
  { entryPoints: ["webview/style.css"], outfile: "dist/webview.css" },
];
await Promise.all(bundles.filter((it) => existsSync(it.entryPoints[0])).map((it) => build({ ...shared, ...it })));
