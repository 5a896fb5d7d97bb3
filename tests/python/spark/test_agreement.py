"""Spark gives the engine's rows, in the engine's number of steps."""

import os
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

import datalogo
import datalogo.spark

from .agreement import agree
from .programs import program

pytestmark = pytest.mark.filterwarnings("ignore::datalogo.ProgramWarning")

EXAMPLES = Path(__file__).parents[3] / "examples"
REFUSED = {
    "cheapest-route": "a list as a key",
    "intervals": "the space `interval`",
    "k-shortest": "the space `trop_p(2)`",
    "network-reliability": "the space `prob`",
    "provenance": "the space `lineage`",
    "win-move": "the space `three`",
}
# Every step is a job, so these stop sooner.
SHORTENED = {"logistic-regression": ("999", "1"), "pagerank": ("1e-9", "0.03"), "k-means": ("0..4", "0..0")}


@pytest.mark.parametrize("name", sorted(it.stem for it in EXAMPLES.glob("*.dlo")))
def test_an_example_agrees_or_is_refused(spark: SparkSession, name: str) -> None:
    text = (EXAMPLES / f"{name}.dlo").read_text(encoding="utf-8").replace(*SHORTENED.get(name, ("", "")))
    source = datalogo.Source(text, f"{name}.dlo", EXAMPLES)
    if name not in REFUSED:
        agree(spark, source)
        return
    with pytest.raises(datalogo.ProgramError) as refusal:
        datalogo.spark.run(source, spark=spark)
    assert [it.title for it in refusal.value.diagnostics] == [f"Spark cannot run {REFUSED[name]}"]


@pytest.mark.parametrize("seed", range(1, 1 + int(os.environ.get("SPARK_PROGRAMS", "2"))))
def test_a_random_program_agrees(spark: SparkSession, seed: int) -> None:
    text = program(seed)
    print(text)
    agree(spark, text)


def test_functions_mean_the_same(spark: SparkSession) -> None:
    numbers = [
        *("abs(X)", "floor(X)", "ceil(X)", "round(X)", "round(X / 3 * 3)", "X mod Y", "X div Y", "X / Y", "X / 4"),
        *("sqrt(X)", "exp(X)", "ln(X)", "pow(X, Y)", "pow(X, 3)", "sin(X)", "cos(X)", "tanh(X)", "sigmoid(X)"),
        *("min(X, 1 / Y)", "max(X, Y, 1)", "length(text(X * 10))", "case { X in [2, Y]: 1; X in -3..Y: 2 }"),
    ]
    texts = [
        *("lower(X)", "upper(X)", "trim(X)", "reverse(X)", 'replace(X, Y, "_")', "concat(X, Y)", "text(length(X))"),
        *("slice(X, 1, 3)", "slice(X, length(Y), 2)", "min(X, Y)", "case { contains(X, Y): a; X < Y: b; X > 1: c }"),
        *("case { starts_with(X, Y): a; ends_with(X, Y): b }", "text(X + 1)"),
    ]
    source = (
        'N(-2.5). N(-2). N(0). N(0.5). N(2). N(3). T(""). T("ß"). T("\\u{a0}İaß\\t"). T("ΟΔΟΣ"). T("😀a\\u{ffff}").'
    )
    for relation, terms in [("N", numbers), ("T", texts)]:
        source += f"rel {relation}s(term, x, y, answer)."
        for index, term in enumerate(terms):
            source += f"{relation}s({index}, X, Y, {term}) :- {relation}(X), {relation}(Y).\n"
    agree(spark, source + "Roots(X) :- X in -5..20000, X * X in [9, 400000000].")


@pytest.mark.skipif("AIR_ROUTES" not in os.environ, reason="AIR_ROUTES names the folder of edges.csv and nodes.csv")
@pytest.mark.usefixtures("compiled")
def test_the_air_routes_agree(spark: SparkSession) -> None:
    edges, nodes = (
        spark.read.csv(os.path.join(os.environ["AIR_ROUTES"], f"{name}.csv"), header=True, inferSchema=True, escape='"')
        for name in ("edges", "nodes")
    )
    source = """
        pops trop.
        rel Leg(from, to) from "edges.csv" value dist_int.
        rel Place(id, code_string): bool from "nodes.csv".
        Miles(Y) :- [Place(Y, "AUS")] + Miles(X) * Leg(X, Y).
        MilesTo(Code) :- Place(Y, Code), Miles(Y).
        rel Degree(airport): nat.
        Degree(X) :- count Y { Leg(X, Y) }.
        rel Unreached(airport): bool.
        Unreached(X) :- Leg(X, _), not Miles(X).
    """
    result = agree(spark, source, {"Leg": edges, "Place": nodes})
    assert ("WLG", 7856) in result["MilesTo"].collect()
