import { readdirSync, readFileSync } from "node:fs";

/** The licences of the npm packages that hold any of a bundle's input files. */
export function bundledLicences(inputs) {
  const folderOf = (file) => file.replaceAll("\\", "/").match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [];
  const notices = [...new Set(inputs.flatMap(folderOf))].sort().map((folder) => {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
  });
  return notices.join("\n\n");
}
