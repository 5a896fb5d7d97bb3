// The packaged extension in real VS Code. The tests share one window, and each opens the file that it needs.
import "./drawing.ts";
import "./panel.ts";
import "./language.ts";
