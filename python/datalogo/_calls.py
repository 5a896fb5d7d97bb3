"""The package's functions."""

import json
import warnings
from collections.abc import Iterable, Mapping
from typing import Literal

from datalogo import _native
from datalogo._errors import NoFixpoint, ProgramWarning
from datalogo._progress import Progress, ticks
from datalogo._relation import Relation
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
    options = json.dumps({"relations": names, "engine": engine, "max_steps": max_steps, "timeout": timeout})
    with ticks(progress) as tick:
        text, rows, answers = _prepared(source_or_path, tables).run(options, tick)
    report = json.loads(text)
    result = _result(report, rows, answers)
    if result.status in ("diverged", "limit"):
        raise NoFixpoint(report["text"], result)
    _warn_of(result)
    return result


def check(
    source_or_path: SourceOrPath, tables: Mapping[str, Table] | None = None, *, progress: Progress = True
) -> list[Diagnostic]:
    """The diagnostics of a program and its data, errors among them."""
    with ticks(progress) as tick:
        return [record(Diagnostic, it) for it in json.loads(_prepared(source_or_path, tables).check(tick))]


def bounds(
    source_or_path: SourceOrPath, tables: Mapping[str, Table] | None = None, *, progress: Progress = True
) -> list[Bound]:
    """Whether each stratum converges, and in how many steps. Raises `ProgramError` for any error but `diverges`."""
    with ticks(progress) as tick:
        strata = json.loads(_prepared(source_or_path, tables).bounds(tick))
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
    options = json.dumps({"depth": depth, "width": width, "max_steps": max_steps, "timeout": timeout})
    with ticks(progress) as tick:
        return record(Derivation, json.loads(_prepared(source_or_path, tables).why(atom, options, tick)))


def inputs(source_or_path: SourceOrPath) -> list[Input]:
    """The relations that have no rules. No data is read, and errors in the text raise nothing."""
    with ticks(False) as tick:
        return [record(Input, it) for it in json.loads(native_program(source_or_path).inputs(tick))]


def _prepared(source_or_path: SourceOrPath, tables: Mapping[str, Table] | None) -> _native.Program:
    program = native_program(source_or_path)
    if tables is not None and not isinstance(tables, Mapping):
        raise TypeError(f'`tables` maps relations to tables, as in {{"Road": roads}}; it is no {type(tables).__name__}')
    for relation, table in (tables or {}).items():
        give(program, relation, table)
    return program


def _result(report: Json, rows: dict[str, _native.Rows], answers: list[_native.Rows | None]) -> Result:
    def relation(name: str, about: Json, rows: _native.Rows) -> Relation:
        return Relation(rows, name, about["pops"], about["columns"], about["fixpoint"])

    return Result(
        {name: relation(name, about, rows[name]) for name, about in report["relations"].items()},
        status=report["status"],
        strata=[record(Stratum, it) for it in report["strata"]],
        queries=[
            record(Query, it, answer=None if rows is None else relation(it["relation"], it["answer"], rows))
            for it, rows in zip(report["queries"], answers, strict=True)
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
