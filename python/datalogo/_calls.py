"""The package's functions."""

import json
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Literal

from datalogo import _native
from datalogo._errors import NoFixpoint, ProgramWarning
from datalogo._progress import Progress, ticks
from datalogo._relation import Relation, count
from datalogo._reports import AnyData, Bound, Derivation, Diagnostic, Input, Json, ThisData, record
from datalogo._result import Expect, Query, Result, Stratum
from datalogo._source import SourceOrPath, native_program
from datalogo._tables import Table, give


def run(
    source_or_path: SourceOrPath,
    tables: Mapping[str, Table] | None = None,
    *,
    relations: Iterable[str] | None = None,
    engine: Literal["auto", "naive", "semi-naive", "linear"] = "auto",
    max_steps: int | None = None,
    timeout: float | None = None,
    progress: Progress = True,
) -> Result:
    """Evaluates every derived relation, or just `relations`, and the queries and `expect`s.

    Raises `ProgramError` or `NoFixpoint`. What the command line prints as a warning is a `ProgramWarning`.
    """
    names = [relations] if isinstance(relations, str) else None if relations is None else list(relations)
    program = _prepared(source_or_path, tables, max_steps, timeout)
    with ticks(progress) as tick:
        text, rows, answers = program.run(names, engine, tick)
    report = json.loads(text)
    result = _result(report, rows, answers)
    if report["failure"] is not None:
        raise NoFixpoint(report["failure"], result)
    _warn_of(result)
    return result


def check(
    source_or_path: SourceOrPath, tables: Mapping[str, Table] | None = None, *, progress: Progress = True
) -> list[Diagnostic]:
    """The diagnostics of a program and its data, errors among them."""
    program = _prepared(source_or_path, tables)
    with ticks(progress) as tick:
        return [record(Diagnostic, it) for it in json.loads(program.check(tick))]


def bounds(
    source_or_path: SourceOrPath, tables: Mapping[str, Table] | None = None, *, progress: Progress = True
) -> list[Bound]:
    """Whether each stratum converges, and in how many steps. Raises `ProgramError` for any error but `diverges`."""
    program = _prepared(source_or_path, tables)
    with ticks(progress) as tick:
        strata = json.loads(program.bounds(tick))
    return [
        record(Bound, it, any_data=record(AnyData, it["any_data"]), this_data=record(ThisData, it["this_data"]))
        for it in strata
    ]


def why(
    source_or_path: SourceOrPath,
    atom: str,
    tables: Mapping[str, Table] | None = None,
    *,
    depth: int | None = None,
    width: int | None = None,
    max_steps: int | None = None,
    timeout: float | None = None,
    progress: Progress = True,
) -> Derivation:
    """How a tuple such as `Dist("New York")` got its value. Raises as `run` does."""
    program = _prepared(source_or_path, tables, max_steps, timeout)
    with ticks(progress) as tick:
        found = program.why(atom, count("depth", depth), count("width", width), tick)
    report, text = json.loads(found, parse_float=_fraction, parse_int=lambda digits: int(Decimal(digits)))
    return record(Derivation, report, text=text)


def inputs(source_or_path: SourceOrPath) -> list[Input]:
    """The relations that have no rules. No data is read, and errors in the text raise nothing."""
    with ticks(False) as tick:
        return [record(Input, it) for it in json.loads(native_program(source_or_path).inputs(tick))]


def _prepared(
    source_or_path: SourceOrPath,
    tables: Mapping[str, Table] | None,
    max_steps: int | None = None,
    timeout: float | None = None,
) -> _native.Program:
    program = native_program(source_or_path)
    if timeout is not None and not timeout > 0:
        raise ValueError(f"`timeout` is a positive number of seconds, not {timeout}")
    program.limit(count("max_steps", max_steps), timeout)
    if tables is not None and not isinstance(tables, Mapping):
        raise TypeError(f'`tables` maps relations to tables, as in {{"Road": roads}}; it is no {type(tables).__name__}')
    for relation, table in (tables or {}).items():
        give(program, relation, table)
    return program


def _fraction(text: str) -> float | Decimal:
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)


def _result(report: Json, relations: list[_native.Relation], answers: list[_native.Relation | None]) -> Result:
    return Result(
        {it.name: Relation(it) for it in relations},
        status=report["status"],
        strata=[record(Stratum, it) for it in report["strata"]],
        queries=[
            record(Query, it, answer=None if answer is None else Relation(answer))
            for it, answer in zip(report["queries"], answers, strict=True)
        ],
        expects=[record(Expect, it) for it in report["expects"]],
        notes=report["notes"],
        diagnostics=[record(Diagnostic, it) for it in report["diagnostics"]],
    )


def _warn_of(result: Result) -> None:
    texts = [it.text for it in result.diagnostics if it.severity == "warning"]
    texts += [f"`{it.text}` does not hold" for it in result.expects if it.holds is False]
    for text in texts:
        warnings.warn(text, ProgramWarning, stacklevel=3)
