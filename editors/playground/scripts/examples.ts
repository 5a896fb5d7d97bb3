// The examples of the menu, each with the files that it reads.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

import type { Example } from "../src/built";
import { isProgram, reachedPaths } from "../src/paths";
import { REPOSITORY } from "./folders";

export function readExamples(): Example[] {
  const examples = [
    ...group("From the paper", join(REPOSITORY, "examples", "paper"), (heading) => heading.replace(/\.$/, "")),
    ...group("More examples", join(REPOSITORY, "examples"), (heading) => heading.split(/[:.,]/)[0] ?? heading),
  ];
  const repeated = examples.find(({ name }, index) => examples.findIndex((it) => it.name === name) < index);
  if (repeated) throw new Error(`two examples are called ${repeated.name}`);
  return examples;
}

/** A number before a name gives only the order, so a link outlives a change of it. */
export function exampleName(path: string): string {
  return basename(path, ".dlo").replace(/^\d+-/, "");
}

/** `titleOf` takes the comment on a program's first line. */
function group(group: string, folder: string, titleOf: (heading: string) => string): Example[] {
  const read = (path: string) => readFileSync(join(folder, path), "utf8");
  const programs = readdirSync(folder).filter(isProgram).sort();
  return programs.map((file) => {
    const [name, text] = [exampleName(file), read(file)];
    const files = Object.fromEntries(reachedPaths(text, read).map((path) => [path, read(path)]));
    return { name, text, files, group, title: titleOf(/^\/\/ *(.+)/.exec(text)?.[1] ?? name) };
  });
}
