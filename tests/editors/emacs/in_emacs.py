"""The recipe for Emacs."""

import unittest

import scenario
from terminal import recipe

# Compiling Emacs's own libraries in the background would take minutes.
QUIET = "(setq native-comp-jit-compilation nil native-comp-enable-subr-trampolines nil inhibit-startup-screen t)"

# Undoes the part of the recipe that asks for hints again.
STOCK_EGLOT = """
(with-eval-after-load 'eglot
  (cl-defmethod eglot-handle-notification :after (_server (_method (eql textDocument/publishDiagnostics)) &rest _)))
"""


class Emacs(scenario.Scenario):
    more_lisp = ""

    def launch(self, file: str) -> None:
        (lisp,) = recipe("Emacs", "elisp")
        init = self.terminal.home / "init.el"
        init.write_text(lisp + self.more_lisp, encoding="utf-8")
        self.terminal.start("emacs", "-nw", "-Q", "--eval", QUIET, "--load", str(init), file)

    def command(self, name: str) -> None:
        self.terminal.press("M-x")
        self.terminal.type(f"{name}\r")

    def go_to(self, line: int, column: int) -> None:
        self.terminal.press("M-<", *["C-n"] * (line - 1), *["C-f"] * (column - 1))

    def replace_character(self, text: str) -> None:
        self.terminal.press("C-d", text, "C-b")

    def hover(self) -> None:
        # The echo area has the first line, and a buffer the rest.
        self.terminal.wait_for("rel Dist(To): trop — Converges in")
        self.terminal.press("C-h", ".")

    def act(self, title: str) -> None:
        self.command("eglot-code-actions")
        self.terminal.wait_for("Pick an action")
        for index, word in enumerate(title.split()):
            self.terminal.press(*(["C-q", "Space"] if index else []), word)
        self.terminal.press("Tab", "Enter")

    def test_hints_follow_the_data(self) -> None:
        self.open()
        self.write_roads(km=20)
        self.terminal.wait_for("expect Dist(7) = 11. ✗ fail: found 21", "?- Dist(7). = 21")

    def test_stock_eglot_gets_hints_and_is_told_of_a_pass_that_it_keeps(self) -> None:
        self.more_lisp = STOCK_EGLOT
        self.open()
        self.go_to(scenario.START, len("Road(start, 0) = 1"))
        self.replace_character("2")
        self.terminal.wait_for("?- Dist(7). = 12", 'Out of date: the "pass" at roads.dlo:3')

    def test_a_region_is_formatted(self) -> None:
        self.open()
        self.go_to(scenario.UNTIDY, 1)
        self.terminal.press("C-Space", "C-n")
        self.command("eglot-format")
        self.terminal.wait_for("Road(x, y) = 2.", "Road( y,z )=3.")


if __name__ == "__main__":
    unittest.main()
