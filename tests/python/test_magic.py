"""`%%datalogo`, in a shell of IPython in this process."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas
import polars
import pytest
from IPython.core import interactiveshell
from IPython.utils import capture

import datalogo

ROADS = [("home", "park", 1), ("park", "shop", 3), ("home", "shop", 5)]
ROUTES = "pops trop. rel Road(from, to).\nDist(Y) :- [Y = home] + sum X { Dist(X) * Road(X, Y) }."
DISTANCES = "Dist  (trop, 3 rows)\nY     value\n────  ─────\nhome      0\npark      1\nshop      4"


@dataclass
class Cell:
    text: str
    html: str
    error: BaseException | None
    printed: str
    """Where a terminal has the error."""


class Notebook:
    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.variables: dict[str, Any] = shell.user_ns

    def run(self, options: str, program: str = ROUTES) -> Cell:
        recorder: Any = capture.capture_output
        with recorder() as captured:
            outcome = self.shell.run_cell(f"%%datalogo {options}\n{program}")
        assert not captured.stderr
        assert "Traceback" not in captured.stdout
        text, html = ("\n".join(it.data[kind] for it in captured.outputs) for kind in ("text/plain", "text/html"))
        return Cell(text, html, outcome.error_in_exec, captured.stdout)


@pytest.fixture
def notebook(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Notebook]:
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    kind: Any = interactiveshell.InteractiveShell
    shell = kind.instance()
    shell.run_line_magic("load_ext", "datalogo")
    shell.user_ns["Road"] = ROADS
    yield Notebook(shell)
    shell.reset()
    shell.restore_sys_module_state()
    kind.clear_instance()


@pytest.mark.parametrize("kind", ["list", "pandas", "polars", "path"])
def test_a_table_is_read_by_name_and_the_result_kept(notebook: Notebook, kind: str) -> None:
    frame = pandas.DataFrame(ROADS, columns=["from", "to", "km"])
    frame.to_csv("roads.csv", index=False)
    tables = {"list": ROADS, "pandas": frame, "polars": polars.DataFrame(frame), "path": Path("roads.csv")}
    notebook.variables["Road"] = tables[kind]
    cell = notebook.run("routes")
    assert cell.error is None
    assert "Converges in at most 3 steps" in cell.text
    assert cell.text.endswith(DISTANCES)
    assert notebook.variables["routes"]["Dist"].rows() == [("home", 0), ("park", 1), ("shop", 4)]


def test_the_cells_of_the_manual_give_what_it_shows(notebook: Notebook) -> None:
    page = (Path(__file__).parents[2] / "docs" / "notebooks.md").read_text(encoding="utf-8")
    *cells, shown = re.findall(r"```\w*\n(.*?)\n```", page.split("\n## ")[0], re.DOTALL)
    results = [notebook.shell.run_cell(cell).result for cell in cells]
    assert str(results[-1]) == shown


def test_a_table_needs_no_declaration(notebook: Notebook) -> None:
    program = ROUTES.replace("rel Road(from, to).", "")
    assert notebook.run("--no-bounds", program).text == DISTANCES
    notebook.variables["Road"] = [(*it, "toll") for it in ROADS]
    assert "`Road` needs a declaration" in notebook.run("", program).text
    del notebook.variables["Road"]
    cell = notebook.run("", program)
    assert "no variable `Road`" in cell.text
    assert cell.printed.startswith("error[undefined-relation]")


def test_a_later_cell_reads_an_earlier_result(notebook: Notebook) -> None:
    notebook.run("routes")
    notebook.variables["near"] = notebook.variables["routes"]["Dist"]
    notebook.run("later --input D=near", "rel D(y): trop.\nrel Near(place): bool.\nNear(X) :- D(X) < 2.")
    assert notebook.variables["later"]["Near"].rows() == [("home", True), ("park", True)]


def test_an_error_fails_the_cell_and_names_its_line(notebook: Notebook) -> None:
    cell = notebook.run("routes", "Move(a, b).\n\nWin(X) :- Move(X, Y), not Win(Y).")
    assert isinstance(cell.error, datalogo.ProgramError)
    assert [(it.code, it.line) for it in cell.error.diagnostics] == [("non-monotone", 4)]
    assert cell.printed.startswith("error[non-monotone]")
    assert "cell:4:23" in cell.printed
    assert "routes" not in notebook.variables


def test_no_fixpoint_shows_the_last_rows_and_fails(notebook: Notebook) -> None:
    cell = notebook.run("routes --max-steps 2 --engine naive")
    assert isinstance(cell.error, datalogo.NoFixpoint)
    assert "of the last step" in cell.text
    assert "shop      5" in cell.text
    assert "no fixpoint" in cell.printed
    assert notebook.variables["routes"].status == "limit"


def test_a_failed_expect_is_a_warning_unless_denied(notebook: Notebook) -> None:
    program = f"{ROUTES}\nexpect Dist(park) = 1.\nexpect Dist(shop) = 5."
    cell = notebook.run("", program)
    assert cell.error is None
    assert cell.text.endswith("line 5: `expect Dist(shop) = 5.` does not hold: found 4\n\n1 expect holds.")
    assert isinstance(notebook.run("--deny warnings", program).error, datalogo.ProgramError)
    assert notebook.run("--deny warnings").error is None


def test_a_warning_is_shown_once(notebook: Notebook) -> None:
    cell = notebook.run("", "P(a, b).\nQ(X) :- P(X, Y).")
    assert cell.error is None
    assert cell.text.count("singleton") == 1


def test_queries_or_named_relations_choose_the_tables(notebook: Notebook) -> None:
    program = f"{ROUTES}\n?- Road(park, Next)."
    assert notebook.run("--no-bounds --relation Dist", program).text == DISTANCES
    title, headings, _, row = notebook.run("--no-bounds", program).text.splitlines()
    assert title == "?- Road(park, Next).  (trop, 1 row)"
    assert (headings.split(), row.split()) == (["from", "to", "value"], ["park", "shop", "3"])


def test_facts_alone_do_not_leave_the_cell_blank(notebook: Notebook) -> None:
    assert notebook.run("", "P(a).").text.startswith("There is nothing to show")


def test_a_big_result_is_cut_short_but_kept_whole(notebook: Notebook) -> None:
    notebook.variables["N"] = [(it, "x" * 1000) for it in range(2000)]
    cell = notebook.run("big", "M(X, Y) :- N(X, Y).")
    assert cell.html.count("<tr>") == 21
    assert len(cell.html) < 10_000
    assert cell.text.endswith("… and 1,980 more")
    assert len(notebook.variables["big"]["M"]) == 2000
    assert notebook.run("--rows 0", "M(X, Y) :- N(X, Y).").text == "M  (bool, 2,000 rows)"


@pytest.mark.parametrize("atom", ['Dist( "$x {y} (z" )', """'Dist("$x {y} (z")'"""])
def test_why_takes_an_atom_as_it_is_written(notebook: Notebook, atom: str) -> None:
    notebook.variables.update(Road=[("home", "$x {y} (z", 7)], x=1, y=2)
    assert 'Dist("$x {y} (z") = 7, in 2 steps' in notebook.run(f"--why {atom} --rows 1").text


def test_text_stays_text(notebook: Notebook) -> None:
    key = "<img src=x onerror=alert(1)> &amp; $a$  </pre>"
    notebook.variables["Road"] = [("home", key, 1), ("home", "\x1b[31m", 1)]
    program = f'{ROUTES}\n?- Dist("{key}").\n?- Dist(X).\nexpect Dist("{key}") = 2.\nP(X) :- Road(X, Y) < 2. // {key}'
    cell = notebook.run(f'routes --why Dist("{key}")', program)
    assert cell.error is None
    assert "\x1b" not in cell.text
    result = notebook.variables["routes"]
    for html in [cell.html, result._repr_html_(), result["Dist"]._repr_html_()]:
        pages = ElementTree.fromstring(f"<div>{html}</div>")
        assert {it.tag for it in pages.iter()} <= {"div", "pre", "b", "table", "thead", "tbody", "tr", "th", "td"}
        assert any(key in (it.text or "") for it in pages.iter("td"))
        assert all({"tex2jax_ignore", "mathjax_ignore"} <= set(it.attrib["class"].split()) for it in pages)


@pytest.mark.parametrize("value", [3, None, "home", print, iter(ROADS)], ids=lambda it: type(it).__name__)
def test_a_variable_that_is_no_table_is_named(notebook: Notebook, value: object) -> None:
    notebook.variables["Road"] = value
    cell = notebook.run("")
    assert isinstance(cell.error, TypeError)
    assert f"the variable `Road`, whose type is {type(value).__name__}" in cell.printed


def test_a_missing_variable_points_at_a_like_one(notebook: Notebook) -> None:
    notebook.variables["roads"] = notebook.variables.pop("Road")
    assert "no variable `Road`; `--input Road=roads`" in notebook.run("").text
    assert notebook.run("--input Road=roads --no-bounds").text == DISTANCES


def test_facts_keep_a_variable_out_unless_it_is_asked_for(notebook: Notebook) -> None:
    program = f"{ROUTES}\nRoad(home, work) = 9."
    assert "the variable is not read" in notebook.run("alone", program).text
    notebook.run("both --input Road=Road", program)
    assert [len(notebook.variables[it]["Dist"]) for it in ("alone", "both")] == [2, 4]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--rows -1", "'-1' is no count"),
        ("--colour", "--colour"),
        ("P(a).", "the program starts on the next line"),
        ("--input Road", "R=VARIABLE"),
        ("--input Road=gone", "no variable 'gone'"),
        ("--input Rood=Road", "Rood"),
        ("--relation Dust", "Dust"),
        ("--why Dust(a)", "Dust"),
        ("--timeout -1", "timeout"),
    ],
)
def test_a_wrong_option_fails_the_cell(notebook: Notebook, options: str, cause: str) -> None:
    cell = notebook.run(options)
    assert cell.error is not None
    assert cause in cell.printed
