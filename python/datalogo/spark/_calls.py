"""The functions of `datalogo.spark`."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from pyspark.sql import DataFrame, SparkSession

from datalogo._errors import ProgramWarning
from datalogo._progress import Progress, ticks
from datalogo._reports import Diagnostic, Json, record
from datalogo._result import Stratum
from datalogo._source import SourceOrPath
from datalogo._tables import Table
from datalogo.spark import _inputs
from datalogo.spark._iteration import Iteration
from datalogo.spark._planner import Planner
from datalogo.spark._result import NoFixpoint, NumberOverflow, Result
from datalogo.spark._views import Views, borrow

OVERFLOW = re.compile(r"\[(\w*_OVERFLOW|NUMERIC_VALUE_OUT_OF_RANGE)[\w.]*\]")


def run(
    source_or_path: SourceOrPath,
    tables: Mapping[str, DataFrame | Table] | None = None,
    *,
    relations: Iterable[str] | None = None,
    max_steps: int | None = None,
    spark: SparkSession | None = None,
    progress: Progress = True,
) -> Result:
    """Evaluates every derived relation, or just `relations`, in `spark`, the frames' session or the active one.

    Raises `ProgramError`, also for what Spark cannot run; `NoFixpoint`; or `NumberOverflow`.
    """
    planner = Planner(source_or_path, tables, relations, max_steps)
    plan = planner.plan()
    strata: list[Stratum] = []
    with borrow(_session(spark, planner.frames)) as views, ticks(progress) as tick:
        # The frames are the caller's queries, so they run under the caller's settings.
        _inputs.read_frames(views, planner, plan)
        views.make_exact()
        notes = _inputs.survey(views, planner, plan)
        plan = planner.plan() if planner.frames else plan
        for relation in plan["relations"]:
            views.define(relation["view"], views.sql(relation["empty"]))
        for about in plan["inputs"]:
            with _overflows_in([about["relation"]]):
                _inputs.load(views, planner, about)
        for stratum in plan["strata"]:
            with _overflows_in(stratum["relations"]):
                strata.append(Iteration(views, stratum, plan["max_steps"], tick).run())
            if strata[-1].reason is not None:
                notes.append(f"{_quoted(stratum['relations'])} has no fixpoint: {strata[-1].reason}")
                raise NoFixpoint(f"note: {notes[-1]}", _result(views, plan, strata, notes))
            views.release(stratum["last_reads"])
        result = _result(views, plan, strata, notes)
    for diagnostic in result.diagnostics:
        if diagnostic.severity == "warning":
            warnings.warn(diagnostic.text, ProgramWarning, stacklevel=2)
    return result


def explain(
    source_or_path: SourceOrPath,
    tables: Mapping[str, DataFrame | Table] | None = None,
    *,
    relations: Iterable[str] | None = None,
) -> str:
    """The SQL that `run` would send, with comments. It starts no job, so it takes a frame's numbers to be whole."""
    plan = Planner(source_or_path, tables, relations, None).plan()
    queries = []
    for about in plan["inputs"]:
        if about["frame"]:
            queries.append((f"The survey of the frame for {about['relation']}", about["frame"]["survey"]))
        queries.append((f"{about['view']}: the rows given for {about['relation']}", about["query"]))
        if about["peeling"]:
            queries.append((f"{about['peeling']['view']}: what may lie on a cycle", about["peeling"]["later"]))
    for number, stratum in enumerate(plan["strata"], 1):
        heading = f"Stratum {number} ({stratum['engine']}: {', '.join(stratum['relations'])})"
        if stratum["next_count"]:
            queries.append((f"{heading}, the count of the next round", stratum["next_count"]))
        for step in (step for phase in stratum["phases"] for step in phase["steps"]):
            which = "its one step" if not step["later"] else "the first step" if step["delta"] else "each step"
            queries.append((f"{heading}, {which} of {step['view']}", step["first"]))
            if step["delta"]:
                queries.append((f"{heading}, each later step; {step['delta']} has the rows that moved", step["later"]))
    return "\n".join(f"-- {comment}\n{query};\n" for comment, query in queries)


def _session(spark: SparkSession | None, frames: Mapping[str, DataFrame]) -> SparkSession:
    spark = spark or next((frame.sparkSession for frame in frames.values()), None) or SparkSession.active()
    if not hasattr(spark, "_jsparkSession"):
        raise TypeError("datalogo.spark needs a classic session: Spark Connect cannot free checkpoints")
    for relation, frame in frames.items():
        if not frame.sparkSession._jsparkSession.equals(spark._jsparkSession):
            raise ValueError(f"the frame for `{relation}` belongs to another Spark session")
    return spark


@contextmanager
def _overflows_in(relations: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # An executor's error comes wrapped in any of several classes, and only its text is the same in all.
        if not OVERFLOW.search(str(error)):
            raise
        text = (
            f"a number in {_quoted(relations)} overflowed: Spark has 64 bits for a whole number, and 38 digits for a "
            "decimal\nhelp: `datalogo.run` has no such limit; with `numbers float.`, fractional spaces take doubles"
        )
        raise NumberOverflow(text) from error


def _quoted(relations: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in relations)


def _result(views: Views, plan: Json, strata: list[Stratum], notes: list[str]) -> Result:
    last = strata[-1] if strata else None
    unfinished = last.relations if last and last.reason else []
    unreached = {name for stratum in plan["strata"][len(strata) :] for name in stratum["relations"]}
    frames = {}
    for relation in plan["relations"]:
        if (name := relation["name"]) in unfinished or (relation["is_wanted"] and name not in unreached):
            columns = plan["columns"][name]
            rows = views.hand_over(relation["view"]).select(*(f"k{place}" for place in range(len(columns) - 1)), "v")
            frames[name] = rows.toDF(*columns)
    diagnostics = [record(Diagnostic, it) for it in plan["diagnostics"]]
    if last and unfinished:
        return Result(frames, "diverged" if last.ending == "diverged" else "limit", strata, notes, diagnostics)
    is_near = any(it["is_rounded"] for it in plan["relations"]) or any(it.ending == "tolerance" for it in strata)
    return Result(frames, "approximate" if is_near else "converged", strata, notes, diagnostics)
