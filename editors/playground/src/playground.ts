// Joins the editor, the results view, the analysis and the user's work.

import type { Location } from "../../vscode/src/panel/messages";
import { counted } from "../../vscode/webview/words";
import type { Analysis, Files, Findings, Problem } from "./analysis/types";
import type { Built } from "./built";
import { Editor } from "./editor";
import { attachDivider } from "./page/divider";
import { enable, find, onClick } from "./page/dom";
import { acceptDrops, acceptPicks } from "./page/drops";
import { FileList } from "./page/file-list";
import { listenForKeys, showKeys } from "./page/keys";
import { Menu } from "./page/menu";
import { listed, tell, warn, withdraw } from "./page/notices";
import { share } from "./page/share";
import { STORAGE_NOTICES, watchStorage } from "./page/storage";
import { ResultsView } from "./results";
import { Intake } from "./work/intake";
import type { Program } from "./work/program";
import { Shelf } from "./work/shelf";
import { Workspace } from "./work/workspace";

export class Playground {
  private readonly workspace: Workspace;
  private readonly editor: Editor;
  private readonly results: ResultsView;
  private readonly menu: Menu;
  private readonly intake: Intake;
  private readonly fileList = new FileList((path) => {
    this.setFiles(new Map([...this.workspace.current.files].filter(([other]) => other !== path)));
  });
  /** The paths that the open program reads. */
  private tables: string[] = [];
  /** While the page itself sets the text or the cursor, the editor's news is not the user's doing. */
  private isDriving = false;

  constructor(
    private readonly analysis: Analysis,
    { assets, examples }: Built,
  ) {
    this.workspace = new Workspace(new Shelf(STORAGE_NOTICES), examples, {
      opened: this.show.bind(this),
      renamed: () => {
        this.menu.draw();
      },
      badLink: warn.bind(undefined, "link"),
    });
    this.results = new ResultsView(find("results"), assets, analysis, {
      ready: this.listenTo.bind(this),
      reveal: this.reveal.bind(this),
      busy: enable.bind(undefined, find("stop")),
    });
    this.editor = new Editor(find("editor"), analysis, {
      onChange: (text) => {
        if (this.isDriving) return;
        this.workspace.change({ text });
        this.results.refresh();
      },
      onCursor: (position) => {
        if (!this.isDriving) this.results.moveCursor(position);
      },
      onEvaluate: this.results.evaluate.bind(this.results),
      onWhy: this.results.why.bind(this.results),
    });
    this.menu = new Menu(this.workspace, this.editor.focus.bind(this.editor));
    this.intake = new Intake(this.workspace, {
      tables: () => this.tables,
      setFiles: this.setFiles.bind(this),
      declare: this.declare.bind(this),
      insert: this.editor.insertAtTop.bind(this.editor),
      report: (added, refusals) => {
        if (added.length > 0) tell(`Added ${listed(added)}.`);
        if (refusals.length > 0) warn("files", refusals.join("\n"));
        else withdraw("files");
      },
    });
  }

  async start(): Promise<void> {
    const { analysis, editor, results, workspace } = this;
    analysis.onFindings(this.showFindings.bind(this));
    onClick("problems", editor.showProblems.bind(editor));
    onClick("fix", editor.showFixes.bind(editor));
    onClick("format", editor.format.bind(editor));
    onClick("stop", results.stop.bind(results));
    onClick("share", () => share(workspace, this.tables));
    onClick("show-keys", showKeys);
    attachDivider();
    acceptPicks(this.intake.take.bind(this.intake));
    this.listenTo(window);
    // A new fragment, too, is announced by this event.
    window.addEventListener("popstate", () => void workspace.followAddress());
    watchStorage(workspace, this.menu.draw.bind(this.menu));
    // What was typed before the program came would be typed over.
    find("program").inert = true;
    await workspace.followAddress();
    find("program").inert = false;
  }

  private listenTo(view: Window): void {
    acceptDrops(view, this.intake.take.bind(this.intake));
    listenForKeys(view, {
      evaluate: this.results.evaluate.bind(this.results),
      switchPane: () => {
        (find("editor").contains(document.activeElement) ? this.results : this.editor).focus();
      },
      save: () => {
        if (this.workspace.shelf.isSafe) tell("Your changes are kept in this browser as you type. Download is under ⋯.");
      },
    });
  }

  private show({ text, files }: Program): void {
    withdraw("files", "link", "save", "share", "tabs");
    this.tables = [];
    this.analysis.setFiles(files);
    this.drive(() => {
      this.editor.open(text);
    });
    this.results.open();
    countProblems(undefined);
    this.menu.draw();
    this.fileList.draw(files, this.tables);
  }

  private showFindings({ tables, problems }: Findings): void {
    this.tables = tables ?? this.tables;
    this.fileList.draw(this.workspace.current.files, this.tables);
    if (problems) countProblems(problems);
  }

  private setFiles(files: Files): void {
    this.workspace.change({ files });
    this.editor.dimResults();
    this.analysis.setFiles(files);
    this.results.refresh();
    this.fileList.draw(files, this.tables);
  }

  /** The file is only lent to the analysis, so that one which is no table changes nothing. */
  private async declare(path: string, files: Files): Promise<string[]> {
    this.analysis.setFiles(files);
    try {
      return await this.analysis.declare(path);
    } catch (error) {
      this.analysis.setFiles(this.workspace.current.files);
      this.results.recover();
      throw error;
    }
  }

  /** Following the cursor there would replace the table that the user is reading. */
  private reveal(range: Location["range"]): void {
    this.drive(() => {
      this.editor.reveal(range);
    });
    find("editor").scrollIntoView({ block: "nearest" });
  }

  private drive(act: () => void): void {
    this.isDriving = true;
    try {
      act();
    } finally {
      this.isDriving = false;
    }
  }
}

/** Without a list, the program has not been checked yet. */
function countProblems(problems: Problem[] | undefined): void {
  const button = find("problems");
  if (!problems) button.textContent = "Problems";
  else button.textContent = problems.length === 0 ? "No problems" : counted(problems.length, "problem");
  button.dataset.severity = ["error", "warning"].find((severity) => problems?.some((it) => it.severity === severity)) ?? "";
}
