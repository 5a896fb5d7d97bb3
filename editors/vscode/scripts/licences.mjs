import { readdirSync, readFileSync } from "node:fs";

/** The licences of the npm packages that hold any of a bundle's input files. */
export function bundledLicences(inputs) {
  const folderOf = (file) => file.replaceAll("\\", "/").match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [];
  const notices = [...new Set(inputs.flatMap(folderOf))].sort().map((folder) => {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const read = (file) => readFileSync(`${folder}/${file}`, "utf8");
    // A package without such a file has its notice in a comment, which the bundle keeps.
    const text = licence ? read(licence) : `Licence: ${JSON.parse(read("package.json")).license}`;
    return `${folder.split("node_modules/").at(-1)}\n\n${text}`;
  });
  return notices.join("\n\n");
}
