// Bundles the extension and its webview into dist/, with the grammars and the licences of what is bundled.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { chdir } from "node:process";
import { fileURLToPath, URL } from "node:url";
import { build } from "esbuild";

import { bundledLicences } from "./licences.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
chdir(root);
rmSync("dist", { recursive: true, force: true });

const shared = { absWorkingDir: root, bundle: true, minify: true, metafile: true, target: "es2022" };
const bundles = [
  { entryPoints: ["src/extension.ts"], outfile: "dist/extension.js", platform: "node", external: ["vscode"] },
  { entryPoints: ["webview/main.ts"], outfile: "dist/webview.js" },
  { entryPoints: ["webview/style.css"], outfile: "dist/webview.css" },
];
const results = await Promise.all(bundles.map((bundle) => build({ ...shared, ...bundle })));

cpSync("../../syntax", "dist/syntax", { recursive: true, filter: (file) => /(syntax|\.tmLanguage\.json)$/.test(file) });

const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
writeFileSync("dist/third-party-licences.txt", bundledLicences(inputs));
