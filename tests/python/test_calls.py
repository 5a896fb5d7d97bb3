"""`run`, `check`, `bounds`, `why` and `inputs`, against the command line."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import datalogo

EXAMPLES = Path(__file__).parents[2] / "examples"
PATHS = "pops trop. rel Road(from, to).\nDist(Y) :- [Y = home] + sum X { Dist(X) * Road(X, Y) }.\n"
ROADS = {"Road": [("home", "park", 1), ("park", "shop", 3), ("home", "shop", 5)]}
FAULTY = "pops nat.\nrel A(x).\nB(X) :- A(X) * Cee(X).\n"
ENDLESS = "pops nat.\nN() :- 1 + N().\n"


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    line = [sys.executable, "-m", "datalogo", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("name", ["bill-of-materials", "cheapest-route", "k-shortest", "provenance", "win-move"])
def test_a_run_has_the_rows_of_the_command_line(name):
    path = EXAMPLES / f"{name}.dlo"
    expected, result = json.loads(command("run", path, "--format", "json").stdout), datalogo.run(path)
    assert (result.status, list(result)) == (expected["status"], list(expected["relations"]))
    for relation, about in expected["relations"].items():
        assert result[relation].columns == [*about["columns"], "value"]
        assert [row[-1] for row in result[relation].text_rows()] == [row["value"] for row in about["rows"]]
    assert [it.holds for it in result.expects] == [it["holds"] for it in expected["expects"]]


def test_a_result_maps_names_to_relations():
    result = datalogo.run(PATHS + "?- Dist(shop).", ROADS)
    distances = result["Dist"]
    assert list(distances) == [("home", 0), ("park", 1), ("shop", 4)]
    assert (len(distances), distances.rows(1), distances.pops) == (3, [("home", 0)], "trop")
    assert result.queries[0].answer.rows() == [("shop", 4)]
    assert "Road" not in result
    with pytest.raises(KeyError, match="it has Dist"):
        result["Dust"]
    assert repr(distances).splitlines()[:2] == ["Dist  (trop, 3 rows)", "Y     value"]


def test_relations_picks_what_is_listed():
    assert list(datalogo.run(PATHS, ROADS, relations=["Road"])) == ["Road"]


def test_a_key_may_be_named_value():
    assert datalogo.run("rel A(value): nat. A(x) = 2.", relations="A")["A"].columns == ["value", "value2"]


def test_a_faulty_program_raises_what_the_command_line_prints(tmp_path):
    path = tmp_path / "faulty.dlo"
    path.write_text(FAULTY)
    for call in (datalogo.bounds, lambda it: datalogo.why(it, "B(a)"), datalogo.run):
        with pytest.raises(datalogo.ProgramError) as caught:
            call(path)
        assert str(caught.value) + "\n" == command("run", path).stderr
    copy = pickle.loads(pickle.dumps(caught.value))
    assert [(it.code, it.line, it.column) for it in copy.diagnostics] == [("undefined-relation", 3, 16)]


def test_check_returns_errors():
    assert [(it.code, it.severity, it.file) for it in datalogo.check(FAULTY)] == [
        ("undefined-relation", "error", "<source>")
    ]
    assert datalogo.check(PATHS, ROADS) == []
    assert [it.code for it in datalogo.check(PATHS, {"Road": [("a", "b", -1)]})] == ["data"]


def test_no_fixpoint_carries_the_last_rows():
    with pytest.raises(datalogo.NoFixpoint) as caught:
        datalogo.run(ENDLESS, engine="naive", max_steps=3)
    last = caught.value.result["N"]
    assert (last.rows(), last.fixpoint) == ([(3,)], False)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(datalogo.NoFixpoint):
        datalogo.why(ENDLESS, "N()", max_steps=3)


def test_bounds():
    [bound] = datalogo.bounds(PATHS, ROADS)
    assert (bound.relations, bound.steps, bound.any_data.formula) == (["Dist"], 3, "N")
    assert "Converges in at most 3 steps" in str(bound)
    assert datalogo.bounds(ENDLESS)[0].this_data.verdict == "diverges"


def test_why():
    derivation = datalogo.why(PATHS, "Dist(shop)", ROADS)
    assert (derivation.value, derivation.tree["key"]) == ("4", ["shop"])
    assert "Road(park, shop) = 3" in str(derivation)


def test_inputs():
    found = datalogo.inputs('rel A(x): nat from "none.csv". B(1, 2). C(X) :- A(X).')
    assert [(it.name, it.columns, it.has_facts, it.has_file) for it in found] == [
        ("A", ["x"], False, True),
        ("B", ["key1", "key2"], True, False),
    ]


def test_a_failed_expect_is_a_warning_at_the_call():
    with pytest.warns(datalogo.ProgramWarning, match="does not hold") as caught:
        datalogo.run(PATHS + "expect Dist(shop) = 5.", ROADS)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("name", ["missing.dlo", "my folder/Missing.DLO", "programs/missing", Path("a b.")])
def test_a_missing_file_is_no_syntax_error(name):
    with pytest.raises(FileNotFoundError):
        datalogo.run(name)


@pytest.mark.parametrize("text", ["", "A(1).", "A(1). // as in a.dlo", "// a.dlo"])
def test_text_is_not_taken_for_a_path(text):
    assert datalogo.check(text) == []


def test_a_source_has_a_name_and_a_folder(tmp_path):
    (tmp_path / "a.csv").write_text("x\n7\n")
    source = datalogo.Source('rel A(x) from "a.csv". B(X) :- A(X).', folder=tmp_path)
    assert datalogo.run(source)["B"].rows() == [(7, True)]
    assert datalogo.check(datalogo.Source(FAULTY, name="cell"))[0].file == "cell"


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"tables": {"Raod": []}}, ValueError, "did you mean `Road`"),
        ({"tables": [1]}, TypeError, "maps relations"),
        ({"tables": {"Road": 1}}, TypeError, "type int"),
        ({"tables": {"Road": "none.csv"}}, FileNotFoundError, "none.csv"),
        ({"relations": ["Dust"]}, ValueError, "did you mean `Dist`"),
        ({"engine": "fast"}, ValueError, "semi-naive"),
        ({"max_steps": -1}, ValueError, "max_steps"),
        ({"timeout": float("nan")}, ValueError, "timeout"),
    ],
)
def test_a_wrong_call(options, error, words):
    with pytest.raises(error, match=words):
        datalogo.run(PATHS, **options)


def test_a_diagnostic_names_the_relation_that_is_missing() -> None:
    found = datalogo.check("fn f(X) = sqtr(X). Near(X) :- Road(X), Other(X, Y).")
    assert [it.undefined_relation for it in found if it.code == "undefined-relation"] == [None, "Road", "Other"]
