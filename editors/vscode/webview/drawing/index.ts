// The data as a graph. The page mounts this, and tells it what is shown.

import type { Run } from "../../src/panel/messages";
import { element, prose, replace } from "../dom";
import { Names } from "./names";
import { Pickers } from "./pickers";
import type { Choices, Picture } from "./protocol";
import { type Route, routeOf } from "./route";
import { Stage } from "./stage";
import { caption, isWhole } from "./wording";

export interface DrawingHost {
  ask(command: string, argument: object): Promise<unknown>;
  /** The user chose a tuple. Its keys read as they would be typed. */
  select(relation: string, key: string[]): void;
  /** The user asked why of an atom, such as `Dist(65)`. */
  why(atom: string): void;
  /** `nameOf` has new answers. */
  namesChanged?(): void;
}

export interface Scene {
  /** The document's URI. The user's choices are kept for each. */
  program: string;
  /** The evaluation. */
  id: number;
  run: Run;
  /** The relation that is shown, or that the shown query asks of. */
  relation: string;
  /** The query that is shown, if one is. */
  query?: number | undefined;
  step?: number | undefined;
  /** The keys of the selected row. */
  selected?: string[] | undefined;
  /** The JSON of the last `datalogo.why`, while it is shown. */
  why?: unknown;
}

const CONTENT_MODIFIED = -32801;

/** Names hold for a whole program. Edges and values are chosen for each relation that is shown. */
interface Chosen {
  names: Choices;
  graphs: Map<string, Choices>;
}

export class Drawing {
  private scene: Scene | undefined;
  private readonly chosen = new Map<string, Chosen>();
  /** The keys around which to draw: those of the selected row, or what the user has picked here since. */
  private around: string[] = [];
  private sought: string | undefined;
  private route: { why: unknown; read: Promise<Route> } | undefined;
  /** What is on the screen. */
  private drawn: { question: string; subject: string; route: string | undefined } | undefined;
  private isAsking = false;

  private readonly names: Names;
  private readonly pickers = new Pickers((choices) => {
    this.choose(choices);
  });
  private readonly finder = element("input", {
    id: "drawing-find",
    type: "search",
    placeholder: "Go to a node",
    "aria-label": "Go to a node, by its key or name",
  });
  private readonly caption = element("p", { id: "drawing-caption", class: "muted" });
  private readonly stage = new Stage({
    select: (keys, tuple) => {
      this.lookAround(keys);
      if (tuple) this.host.select(tuple.relation, tuple.key);
    },
    why: (atom) => {
      this.host.why(atom);
    },
  });

  /** It fills the container, and asks for no graph while that is hidden. */
  constructor(
    private readonly container: HTMLElement,
    private readonly host: DrawingHost,
  ) {
    this.names = new Names(host.ask.bind(host), () => host.namesChanged?.());
    const choices = element("div", { class: "bar choices" }, ...this.pickers.roots, this.finder);
    container.append(element("div", { class: "drawing" }, choices, this.caption, this.stage.root));
    this.finder.addEventListener("keydown", ({ key }) => {
      const text = this.finder.value.trim();
      if (key === "Enter" && text !== "") this.lookAround([text], text);
    });
    new ResizeObserver(() => void this.refresh()).observe(container);
  }

  /** Call it after any change, even while the container is hidden. `undefined` clears it. */
  show(scene: Scene | undefined): void {
    const old = this.scene;
    this.scene = scene;
    if (scene?.program !== old?.program) {
      this.names.forget();
      this.stage.show(undefined, true);
      this.drawn = undefined;
      replace(this.caption);
    }
    const selection = (it: Scene | undefined) => JSON.stringify([it?.program, it?.relation, it?.query, it?.selected]);
    if (selection(scene) !== selection(old)) [this.around, this.sought] = [scene?.selected ?? [], undefined];
    void this.refresh();
  }

  /** A key's name in a column, such as WLG for 65. One that is not yet known is fetched: `namesChanged` follows. */
  nameOf(key: string, relation: string, column: number): string | undefined {
    return this.names.of(key, relation, column);
  }

  private lookAround(keys: string[], sought?: string): void {
    [this.around, this.sought] = [keys, sought];
    void this.refresh();
  }

  private choose({ names, ...graph }: Choices): void {
    if (!this.scene) return;
    const { program, relation } = this.scene;
    const chosen = this.chosen.get(program) ?? { names: {}, graphs: new Map<string, Choices>() };
    chosen.graphs.set(relation, { ...chosen.graphs.get(relation), ...graph });
    this.chosen.set(program, names === undefined ? chosen : { ...chosen, names: { names } });
    void this.refresh();
  }

  private subject({ program, id, relation }: Scene): object {
    const chosen = this.chosen.get(program);
    return { id, relation, ...chosen?.graphs.get(relation), ...chosen?.names };
  }

  /** One request at a time: a slider that is dragged asks only for where it has got to. */
  private async refresh(): Promise<void> {
    const { scene, around } = this;
    this.names.setQuestion(scene && this.subject(scene));
    if (!scene || this.isAsking || this.container.clientWidth === 0) return;
    this.isAsking = true;
    const { query, step } = scene;
    const subject = this.subject(scene);
    let question = "";
    try {
      const [route] = await Promise.all([this.routeOf(scene.why), this.stage.load()]);
      const argument = { ...subject, query, step, around, why: route?.tuples };
      question = JSON.stringify(argument);
      if (question !== this.drawn?.question) {
        const picture = (await this.host.ask("datalogo.drawing", argument)) as Picture;
        if (scene.program === this.scene?.program) this.draw(picture, scene, route, question);
      }
    } catch (error) {
      this.fail(error, question);
    }
    this.isAsking = false;
    const isSameSubject = JSON.stringify(subject) === JSON.stringify(this.subject(scene));
    if (scene !== this.scene || around !== this.around || !isSameSubject) await this.refresh();
  }

  private routeOf(why: unknown): Promise<Route> | undefined {
    if (!why) return undefined;
    if (why !== this.route?.why) this.route = { why, read: routeOf(why, this.host.ask.bind(this.host)) };
    return this.route.read;
  }

  /** Nodes keep their places, unless this is another graph, or the part around another route. */
  private draw(picture: Picture, { step, run }: Scene, route: Route | undefined, question: string): void {
    const { graph } = picture;
    const subject = picture.edges ?? this.drawn?.subject ?? "";
    const isNewRoute = route !== undefined && route.atom !== this.drawn?.route && !isWhole(graph);
    graph.lightIsCut ||= graph.light === "why" && route?.isCut === true;
    const isLost = this.sought !== undefined && !graph.nodes.some((it) => it.selected);
    const unsettled = [picture.values, picture.edges].find(
      (it) => it !== null && run.relations[it]?.fixpoint === false,
    );
    replace(
      this.caption,
      isLost && element("strong", { role: "alert" }, `There is no node ${this.sought ?? ""}. `),
      step === undefined && typeof unsettled === "string" && `${unsettled} is not a fixpoint. `,
      caption(picture, step, route?.atom),
    );
    this.pickers.show(picture);
    this.stage.show(picture, subject !== this.drawn?.subject || isNewRoute);
    this.drawn = { question, subject, route: route?.atom };
  }

  /** After an edit the picture stays, since the next evaluation is on its way. */
  private fail(error: unknown, question: string): void {
    if (error instanceof Object && "code" in error && error.code === CONTENT_MODIFIED) return;
    replace(this.caption, "Not drawn: ", ...prose(error instanceof Error ? error.message : String(error)));
    this.stage.show(undefined, false);
    this.drawn &&= { ...this.drawn, question };
  }
}
