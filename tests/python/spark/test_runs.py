"""Frames, errors, and what a run leaves behind."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import pytest
from pyspark.sql import DataFrame, SparkSession

import datalogo
import datalogo.spark

from .agreement import agree

pytestmark = pytest.mark.filterwarnings("ignore::datalogo.ProgramWarning")

PATHS = "pops trop. rel Road(from, to). Dist(Y) :- [Y = 1] + Dist(X) * Road(X, Y)."


def frame(spark: SparkSession, columns: str, rows: str) -> DataFrame:
    return spark.sql(f"SELECT * FROM VALUES {rows} AS t({columns})")


def kept(spark: SparkSession) -> set[int]:
    context: Any = spark.sparkContext._jsc
    return set(context.getPersistentRDDs())


@contextmanager
def no_job(spark: SparkSession) -> Iterator[None]:
    context: Any = spark.sparkContext._jsc
    before = context.sc().dagScheduler().numTotalJobs()
    yield
    assert context.sc().dagScheduler().numTotalJobs() == before


def test_two_processes_do_the_work(spark: SparkSession) -> None:
    context: Any = spark.sparkContext._jsc
    assert context.sc().getExecutorIds().size() == 2


@pytest.mark.usefixtures("compiled")
def test_cells_are_read_as_those_of_a_file(spark: SparkSession) -> None:
    shares = (
        "(0.1D, 'x', 'a'), (0.2D, 'x', 'a'), (double('nan'), 'x', 'b'), (1D, NULL, 'b'), (1D, '', 'b'), (0D, 'z', 'c')"
    )
    tables = {
        "Share": frame(spark, "part, FIRM, `~owner`", f"{shares}, (0.5D, 'e\u0301', 'NA'), (0.25D, '\u00e9', 'NA')"),
        "Cost": frame(
            spark, "id, cost", "(' 7', '1.50'), ('7.0', '2'), ('NA', '1'), ('8', 'inf'), ('9', 'null'), ('-9', '3')"
        ),
        "Open": frame(spark, "zip, day, open", "(1.50, DATE'2024-01-05', 'Yes'), (20, DATE'2024-01-06', '0')"),
    }
    source = """
        rel Share(owner, firm): nnreal.   Share(a, y) = 1.
        rel Cost(id: number): trop from "costs.csv" missing "-9", "NA", "null".
        rel Open(zip: text, day) from "open.csv" value open.
        Exact(X) :- Share(X, x) = 0.3.
    """
    result = agree(spark, source, tables, relations=["Share", "Cost", "Open", "Exact"])
    assert result.diagnostics == []
    assert result["Exact"].collect() == [("a", True)]
    assert result["Cost"].collect() == [(7, Decimal("1.5"))]
    assert "the frame for `Share` has 3 rows with a missing key or value, left out" in result.notes


@pytest.mark.parametrize(
    ("declaration", "rows", "message"),
    [
        ("trop", "(1, 2, 1), (1, 3, -4)", "'-4' in column 'km' of the frame for `Road` is not a value of `trop`"),
        ("nat", "(1, 2, 1.5D)", "'1.5' in column 'km' of the frame for `Road` is not a value of `nat`"),
        ("trop", "(2.82879384806159E17D, 2, 1)", "in column 'a' of the frame for `Road` is not a finite number that"),
        ("bool acyclic", "(0, 1, 1), (1, 2, 1), (2, 1, 1)", "`Road` is declared acyclic, but has a cycle"),
    ],
)
def test_bad_data_is_an_error(spark: SparkSession, declaration: str, rows: str, message: str) -> None:
    before = kept(spark)
    with pytest.raises(datalogo.ProgramError, match=message) as error:
        datalogo.spark.run(f"rel Road(a, b): {declaration}.", {"Road": frame(spark, "a, b, km", rows)})
    assert [it.code for it in error.value.diagnostics] == ["data"]
    assert kept(spark) <= before


def test_checks_refusals_and_explanations_start_no_job(spark: SparkSession) -> None:
    roads = {"Road": frame(spark, "`from`, `to`, km", "(1, 2, 1.5D)")}
    with no_job(spark):
        assert "min(v)" in datalogo.spark.explain(PATHS, roads)
        for source, message in [
            (PATHS + " Far(X) :- not Dist(X).", "domain-dependent"),
            (PATHS.replace("from", "start"), "no column `start`"),
            (PATHS + "\nPair((X, Y)) :- Road(X, Y).", "Spark cannot run a tuple as a key\n.*:2:"),
        ]:
            with pytest.raises(datalogo.ProgramError, match=message):
                datalogo.spark.run(source, roads)


@pytest.mark.parametrize("source", [PATHS, PATHS.replace("rel Road(from, to).", "")])
def test_a_frame_is_not_called_empty(spark: SparkSession, source: str) -> None:
    roads = {"Road": frame(spark, "`from`, `to`, km", "(1, 2, 1)")}
    assert datalogo.spark.run(source, roads).diagnostics == []
    with pytest.raises(datalogo.ProgramError) as error:
        datalogo.spark.run(source + " Far(X) :- not Dist(X).", roads)
    assert [it.code for it in error.value.diagnostics] == ["domain-dependent"]


def test_names_and_keys_stay_data(spark: SparkSession) -> None:
    keys = ["'; DROP VIEW x; --", "`${spark.master}`", "\\", "\\'", '{a} :count ? "', "a", "A", "\0"]
    rows = spark.createDataFrame([(key, key + "!") for key in keys], ["`x`.${y}", "select"])
    source = r"""
        rel In(x_y, select).   in("\\'").   in("${spark.master}").
        Out(Ab, AB, "${spark.master}\\'") :- In(Ab, AB), not in(Ab), Ab != "'; DROP VIEW x; --".
        OUT(X) :- in(X).
    """
    assert agree(spark, source, {"In": rows})["Out"].count() == len(keys) - 2


@pytest.mark.parametrize(
    "source",
    [
        "pops nat. A(1) = 9223372036854775807. B() :- A(1) + 1.",
        "numbers float. pops nnreal. A(1) = 1e200. B() :- A(1) * A(1).",
        "pops natinf. A(1) = 4294967297. B() :- A(1) * A(1).",
        "A(35). B(pow(3, X)) :- A(X).",
        "A(9007199254740993, 1). B(X / Y) :- A(X, Y).",
    ],
)
@pytest.mark.usefixtures("compiled")
def test_an_overflow_is_an_error_and_the_session_stays_as_it_was(spark: SparkSession, source: str) -> None:
    settings = spark.conf.getAll
    with pytest.raises(datalogo.spark.NumberOverflow, match="`B`"):
        datalogo.spark.run(source, spark=spark)
    assert spark.conf.getAll == settings
    assert spark.sql("SHOW VIEWS").collect() == []


def test_no_fixpoint_carries_the_last_rows(spark: SparkSession) -> None:
    with pytest.raises(datalogo.spark.NoFixpoint, match="after 2 steps") as limit:
        datalogo.spark.run("N(0). N(X + 1) :- N(X). Later(X) :- N(X).", max_steps=2, spark=spark)
    last = limit.value.result
    assert (last.status, list(last), sorted(last["N"].collect())) == ("limit", ["N"], [(0, True), (1, True)])
    with pytest.raises(datalogo.NoFixpoint, match="for ever") as cycle:
        datalogo.spark.run(PATHS.replace("trop", "minplus"), {"Road": frame(spark, "`from`, `to`, km", "(1, 1, -1)")})
    assert cycle.value.result.status == "diverged"


def test_only_the_results_are_kept(spark: SparkSession, tmp_path: Path) -> None:
    roads = frame(spark, "`from`, `to`, km", "(1, 2, 1), (2, 3, 1)").cache()
    roads.count()
    before = kept(spark)
    datalogo.spark.run(PATHS, {"Road": roads}, max_steps=3)
    assert len(kept(spark) - before) == 1
    assert roads.storageLevel.useMemory

    spark.sparkContext.setCheckpointDir(str(tmp_path))
    try:
        result = datalogo.spark.run(PATHS, {"Road": roads})
    finally:
        context: Any = spark.sparkContext._jsc
        context.setCheckpointDir(None)
    assert len(list(tmp_path.glob("*/rdd-*"))) == 1
    assert sorted(result["Dist"].collect()) == [(1, 0), (2, 1), (3, 2)]
