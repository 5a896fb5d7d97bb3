"""Checks a program against the schemas of its frames, and has it translated."""

import json
from collections.abc import Iterable, Mapping
from typing import NoReturn

from pyspark.sql import DataFrame, types

from datalogo import _native
from datalogo._cells import Plain
from datalogo._progress import ticks
from datalogo._relation import count
from datalogo._reports import Json
from datalogo._source import SourceOrPath, native_program
from datalogo._tables import Table, give

KINDS: dict[type[types.DataType], str] = {
    types.NullType: "null",
    types.BooleanType: "boolean",
    types.IntegralType: "integer",
    types.FloatType: "float",
    types.DoubleType: "double",
    types.StringType: "string",
    types.CharType: "string",
    types.VarcharType: "string",
    types.DateType: "date",
}


class Planner:
    def __init__(
        self,
        source: SourceOrPath,
        tables: Mapping[str, DataFrame | Table] | None,
        relations: Iterable[str] | None,
        max_steps: int | None,
    ) -> None:
        if tables is not None and not isinstance(tables, Mapping):
            raise TypeError(
                f'`tables` maps relations to frames, as in {{"Road": roads}}; it is no {type(tables).__name__}'
            )
        self._program = native_program(source)
        self._program.limit(count("max_steps", max_steps), None)
        self._relations = [relations] if isinstance(relations, str) else None if relations is None else list(relations)
        self._schemas: dict[str, Json] = {}
        self.frames: dict[str, DataFrame] = {}
        for relation, table in (tables or {}).items():
            if not isinstance(table, DataFrame):
                give(self._program, relation, table)
                continue
            if table.isStreaming:
                raise TypeError(f"the frame for `{relation}` is a stream, which has no end")
            # A table without rows has its columns matched as a file's are.
            self._program.give_rows(relation, table.columns, [], Plain())
            kinds = [_kind(field.dataType) for field in table.schema]
            self._schemas[relation] = {"relation": relation, "types": kinds, "places": [0] * len(kinds)}
            self.frames[relation] = table

    def plan(self) -> Json:
        with ticks(False) as tick:
            plan: Json = json.loads(
                _native.spark_plan(self._program, json.dumps([*self._schemas.values()]), self._relations, tick)
            )
        return plan

    def set_places(self, relation: str, column: int, places: int) -> None:
        known = self._schemas[relation]["places"]
        known[column] = max(known[column], places)

    def reject(self, relation: str, title: str) -> NoReturn:
        """Raises the `data` error for a fault in a relation's frame."""
        with ticks(False) as tick:
            _native.spark_reject(self._program, relation, title, tick)


def _kind(of: types.DataType) -> object:
    if isinstance(of, types.DecimalType):
        return {"decimal": {"scale": of.scale}}
    return next((kind for known, kind in KINDS.items() if isinstance(of, known)), {"other": of.simpleString()})
