// The editor's colours meet WCAG's level AA, in light and dark.

import assert from "node:assert/strict";

import { EditorDriver } from "./editor-driver";
import { browserTest } from "./harness";

const EVERY_TOKEN = `// A comment.
pops trop.
rel Road(from, to).
Road(a, "b") = 1.
Dist(X) :- [X = a] + Dist(Y) * Road(Y, X).
Far(N) :- N = abs(-1).
`;

function luminance(colour: number[]): number {
  const [red = 0, green = 0, blue = 0] = colour.map((it) => (it <= 10 ? it / 3294.6 : ((it / 255 + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

browserTest("the editor's colours can be read on each background", async (visit) => {
  const editor = await EditorDriver.open(visit, EVERY_TOKEN);
  await editor.shows(".cm-hint", /./, /./);
  for (const colorScheme of ["light", "dark"] as const) {
    await visit.page.emulateMedia({ colorScheme });
    const samples = await editor.content.evaluate((content) => {
      const canvas = new OffscreenCanvas(1, 1).getContext("2d");
      const probe = document.createElement("i");
      content.closest(".cm-editor")?.append(probe);
      const papers = ["--paper", "--selection", "--match"].map((name) => {
        probe.style.color = `var(${name})`;
        return getComputedStyle(probe).color;
      });
      return [...content.querySelectorAll("[class^=token-], .cm-hint, .cm-lens")].flatMap((it) =>
        (it.matches(".cm-hint, .cm-lens") ? papers.slice(0, 1) : papers).map((paper) => {
          // The canvas lays each colour over the last.
          const { backgroundColor, color } = getComputedStyle(it);
          const [, behind = [], ink = []] = [paper, backgroundColor, color].map((fillStyle) => {
            if (!canvas) throw new Error("there is no canvas");
            Object.assign(canvas, { fillStyle }).fillRect(0, 0, 1, 1);
            return [...canvas.getImageData(0, 0, 1, 1).data];
          });
          return { name: `${it.className} on ${paper}`, behind, ink };
        }),
      );
    });
    assert.equal(new Set(samples.map((it) => it.name.split(" ")[0])).size, 14, "12 kinds of token, a hint and a lens");
    for (const { name, behind, ink } of samples) {
      const ratio = (luminance(ink) + 0.05) / (luminance(behind) + 0.05);
      assert.ok(Math.max(ratio, 1 / ratio) >= 4.5, `${name}, in ${colorScheme}`);
    }
  }
});
