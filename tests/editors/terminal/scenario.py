"""What must work in every editor, on a table of 20,000 rows."""

import unittest
from abc import ABC, abstractmethod

from terminal import Terminal

ROWS = 20_000

PROGRAM = """\
pops trop.
rel Road(from, to) from "roads.csv" value km.
expect Dist(7) = 11.
Road(start, 0) = 1.
/// The way from ![home](https://example.org/home.png).
Dist(To) :- [To = start] + Dist(From) * Road(From, To).
?- Dist(7).
Road( x,y )=2.
Road( y,z )=3.
"""
EXPECT, START, RULE, QUERY, UNTIDY = 3, 4, 6, 7, 8


class Scenario(unittest.TestCase, ABC):
    """Lines and columns count from 1."""

    @abstractmethod
    def launch(self, file: str) -> None:
        """Follows the editor's recipe, and starts it."""

    @abstractmethod
    def go_to(self, line: int, column: int) -> None: ...

    @abstractmethod
    def replace_character(self, text: str) -> None: ...

    @abstractmethod
    def hover(self) -> None: ...

    @abstractmethod
    def act(self, title: str) -> None:
        """Runs the code action at the cursor whose title starts so."""

    def setUp(self) -> None:
        self.terminal = Terminal()
        self.addCleanup(self.terminal.close)
        self.write_roads(km=10)
        (self.terminal.project / "roads.dlo").write_text(PROGRAM, encoding="utf-8")

    def write_roads(self, km: int) -> None:
        draft = self.terminal.home / "roads.csv"
        draft.write_text("from,to,km\n" + "".join(f"0,{to},{km}\n" for to in range(1, ROWS + 1)), encoding="utf-8")
        draft.replace(self.terminal.project / "roads.csv")

    def open(self) -> None:
        self.launch("roads.dlo")
        self.terminal.wait_for("expect Dist(7) = 11. ✓ pass", "?- Dist(7). = 11", "… 20,002 rows")

    def test_hints_follow_each_edit_above_it_and_below(self) -> None:
        self.open()
        for km in [2, 1, 3, 4, 1, 5]:
            self.go_to(START, len("Road(start, 0) = 1"))
            self.replace_character(str(km))
            verdict = "✓ pass" if km == 1 else f"✗ fail: found {10 + km}"
            screen = self.terminal.wait_for(f"?- Dist(7). = {10 + km}", f"expect Dist(7) = 11. {verdict}")
            self.assertEqual("pass" in screen, km == 1, screen)

    def test_evaluate_opens_the_tables(self) -> None:
        self.open()
        self.act("Evaluate")
        self.terminal.wait_for("The results of roads.dlo", "line 3: expect Dist(7) = 11.  ✓ pass", "(trop, 20,002 rows)")

    def test_why_opens_the_route(self) -> None:
        self.open()
        self.go_to(QUERY, 5)
        self.act("Why")
        self.terminal.wait_for("Dist(7) = 11", "Road(0, 7) = 10", "roads.csv:8")

    def test_hover_gives_the_bound(self) -> None:
        self.open()
        self.go_to(RULE, 2)
        self.hover()
        screen = self.terminal.wait_for("rel Dist(To): trop", "Converges in", "⊕ is min")
        self.assertEqual(screen.count("The way from ![home](https://example.org/home.png)."), 2, screen)
        self.assertNotIn("```", screen)
        self.assertNotIn("**", screen)

    def test_an_error_is_reported_and_its_fix_applies(self) -> None:
        self.open()
        self.go_to(RULE, len("Dist(To) :- [To = start] + Dist(From) * Road"))
        self.replace_character("m")
        self.terminal.wait_until("no results", lambda screen: "Roam" in screen and "pass" not in screen)
        self.act("Evaluate")
        self.terminal.wait_for("Cannot evaluate a program with 1 error")
        self.act("Change to `Road`")
        self.terminal.wait_for("Road(From, To)", "✓ pass")
