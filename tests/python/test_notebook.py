"""Runs examples/paper.ipynb in a real kernel, and holds what it shows against the paper."""

import json
from math import inf
from pathlib import Path
from typing import Any

import nbclient
import nbformat
import pytest

NOTEBOOK = Path(__file__).parents[2] / "examples" / "paper.ipynb"

ROWS = {
    "reachability": ["a", "b", "c", "d"],
    "sssp": ["a 0", "b 1", "c 4", "d 8"],
    "two-shortest": ["a {0, 3}", "b {1, 4}", "c {4, 5}", "d {8, 9}"],
    "near-shortest": ["a {0, 3}", "b {1, 4}", "c {4, 5, 7}", "d {8, 9, 11}"],
    "apsp": ["a d 8", "b d 7", "c d 4"],
    "bill-in-lifted": ["a bot", "b bot", "c 11", "d 10"],
    "prefix-sum": ["99 5050"],
    "company-control": ["a b", "a c", "a d", "c d"],
    "win-move-in-three": ["a bot", "b bot", "c true", "d false", "e true", "f false"],
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory: pytest.TempPathFactory) -> dict[str, list[Any]]:
    """Those of each cell of code, by its id."""
    read: Any = nbformat.read
    notebook = read(NOTEBOOK, as_version=4)
    folder = tmp_path_factory.mktemp("notebook")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()
    return {it.id: it.outputs for it in notebook.cells if it.cell_type == "code"}


def shown(outputs: list[Any]) -> str:
    return "\n\n".join(it.data["text/plain"] for it in outputs if "data" in it)


def rows_of_tables(outputs: list[Any]) -> list[list[str]]:
    tables = (block.splitlines() for block in shown(outputs).split("\n\n") if "\n─" in block)
    return [[" ".join(row.split()) for row in lines[3:]] for lines in tables]


@pytest.mark.parametrize("cell", ROWS)
def test_the_results_are_those_of_the_paper(outputs: dict[str, list[Any]], cell: str) -> None:
    assert rows_of_tables(outputs[cell])[-1] == ROWS[cell]
    assert "Converges in at most" in shown(outputs[cell])
    assert "warning" not in shown(outputs[cell])
    assert "note:" not in shown(outputs[cell])


def test_the_steps_are_those_of_the_paper(outputs: dict[str, list[Any]]) -> None:
    steps = [[float(it) for it in line.split()[2:]] for line in shown(outputs["steps"]).splitlines()[1:]]
    assert steps == [[0, inf, inf, inf], [0, 1, 5, inf], [0, 1, 4, 9], [0, 1, 4, 8], [0, 1, 4, 8]]


def test_why_goes_by_the_shortest_path(outputs: dict[str, list[Any]]) -> None:
    steps = [line.split()[1] for line in shown(outputs["why"]).splitlines() if line[:1].isdigit()]
    assert steps == ["L(a)", "L(b)", "L(c)", "L(d)"]


def test_just_two_cells_fail_and_without_a_traceback(outputs: dict[str, list[Any]]) -> None:
    errors = {cell: it for cell, all in outputs.items() for it in all if it.output_type in ("error", "stream")}
    assert {cell: it.ename for cell, it in errors.items()} == {
        "bill-in-nat": "NoFixpoint",
        "win-move-in-bool": "ProgramError",
    }
    assert all(it.traceback == [it.evalue.rstrip()] for it in errors.values())
    assert rows_of_tables(outputs["bill-in-nat"])[0][2:] == ["c 11", "d 10"]


def test_each_rule_is_that_of_a_program_in_examples_paper() -> None:
    cells = [it["source"] for it in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]]
    rules = {line.strip() for cell in cells if cell[0].startswith("%%datalogo") for line in cell if ":-" in line}
    programs = "\n".join(it.read_text(encoding="utf-8") for it in NOTEBOOK.with_suffix("").glob("*.dlo"))
    assert rules
    assert [rule for rule in rules if f"\n{rule}" not in programs] == []
