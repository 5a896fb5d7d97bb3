"""Hands the caller's tables to a program: through Arrow where they have such types, and otherwise cell by cell."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import chain
from typing import Any, Protocol, TypeAlias

from datalogo import _native
from datalogo._cells import QUOTIENT_DIGITS, Plain
from datalogo._errors import PrecisionWarning
from datalogo._relation import Relation
from datalogo._source import readable


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class Lazy(Protocol):
    def collect_schema(self) -> object: ...


Table: TypeAlias = ArrowStream | Lazy | Iterable[Any] | str | os.PathLike[str]
Rows: TypeAlias = tuple[list[str] | None, Iterable[Any]]
"""The columns' names, unless they go by position, and the rows."""


def give(program: _native.Program, relation: str, table: Table) -> None:
    if not isinstance(relation, str):
        raise TypeError(f"a key of `tables` is a relation's name, not {relation!r}")
    if isinstance(table, str | os.PathLike):
        program.give_file(relation, readable(table))
        return
    content = _content(relation, table)
    if not isinstance(content, tuple):
        program.give_stream(relation, content.__arrow_c_stream__())
        return
    plain = Plain()
    program.give_rows(relation, *content, plain)
    if plain.rounded is not None:
        message = f"no decimal equals {plain.rounded} in `{relation}`, so it was rounded to {QUOTIENT_DIGITS} digits"
        warnings.warn(message, PrecisionWarning, stacklevel=4)


def _is(table: object, module: str, *classes: str) -> bool:
    """A library that nobody has imported has made no table."""
    return any(isinstance(table, getattr(sys.modules.get(module), it, ())) for it in classes)


def _content(relation: str, table: Any) -> ArrowStream | Rows:
    if _is(table, "pandas", "DataFrame"):
        return _of_pandas(_columns_of_frame(table))
    if _is(table, "pandas", "Series"):
        return _of_pandas(_columns_of_series(relation, table))
    if _is(table, "polars", "DataFrame", "LazyFrame", "Series"):
        return _of_polars(table)
    if _is(table, "pyarrow", "Array", "ChunkedArray"):
        table = sys.modules["pyarrow"].table({"0": table})
    if _is(table, "numpy", "ndarray") and table.ndim in (1, 2):
        return _of_numpy(table)
    if _is(table, "pyspark.sql", "DataFrame"):
        raise TypeError(f"`{relation}` is a Spark frame: use datalogo.spark.run, or bring it here with .toArrow()")
    # DuckDB's Arrow would wrap the upper half of these round to negative numbers.
    if _is(table, "duckdb", "DuckDBPyRelation") and any("UHUGEINT" in str(it) for it in table.types):
        return table.columns, table.fetchall()
    if isinstance(table, Relation):
        return table._native.batch(True)
    if hasattr(table, "__arrow_c_stream__"):
        stream: ArrowStream = table
        return stream
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        raise TypeError(
            f"the table for `{relation}` is of type {type(table).__name__}; "
            "give a data frame, an Arrow table, a list of tuples or a path"
        )
    return _of_rows(relation, table)


def _of_rows(relation: str, table: Iterable[Any]) -> Rows:
    rest = iter(table)
    for first in rest:
        rows = chain([first], rest)
        if isinstance(first, Mapping):
            return _of_records(relation, list(rows))
        if hasattr(first, "_fields"):
            # pandas' `itertuples` puts the rows' labels first, and they would pass for the value.
            start = int(type(first).__name__ == "Pandas" and first._fields[:1] == ("Index",))
            return list(first._fields[start:]), (tuple(row)[start:] for row in rows)
        # A driver's row, such as sqlite3's.
        if isinstance(first, Sequence) and not isinstance(first, tuple | list | str | bytes):
            return None, map(tuple, rows)
        return None, map(tuple, rows) if _is(first, "numpy", "ndarray") else rows
    return None, []


def _of_records(relation: str, records: list[Any]) -> Rows:
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise TypeError(f"row {number} of `{relation}` is no dict, as the first is")
    names = list(dict.fromkeys(chain.from_iterable(records)))
    return list(map(str, names)), (tuple(map(record.get, names)) for record in records)


def _of_numpy(array: Any) -> Rows:
    if array.dtype.names:
        return list(array.dtype.names), map(tuple, array)
    # `tolist` would widen a short float, and make an int of a time.
    if array.dtype.kind in "biuU" or array.dtype == float:
        return None, array.tolist()
    return None, map(tuple, array.reshape(-1, 1) if array.ndim == 1 else array)


def _of_polars(table: Any) -> ArrowStream | Rows:
    polars = sys.modules["polars"]
    if isinstance(table, polars.Series):
        table = table.to_frame(table.name or "column_0")
    frame: Any = table.collect() if isinstance(table, polars.LazyFrame) else table
    # Polars gives a column of nulls a buffer that Arrow forbids, and Arrow has no integers of 128 bits.
    if polars.Null in frame.dtypes:
        frame = frame.cast({polars.Null: polars.String})
    if any(str(it) == "Int128" for it in frame.dtypes):
        with suppress(polars.exceptions.PolarsError):
            frame = frame.cast({polars.Int128: polars.Decimal(38, 0)})
    if any(map(_lacks_arrow_type, frame.dtypes)):
        # A short float is widened by way of its text, so that 0.1 stays 0.1.
        widened = polars.col(polars.Float32).cast(polars.String).cast(polars.Float64)
        return frame.columns, frame.with_columns(widened).iter_rows()
    stream: ArrowStream = frame
    return stream


def _lacks_arrow_type(dtype: Any) -> bool:
    parts = [dtype.inner] if hasattr(dtype, "inner") else [it.dtype for it in getattr(dtype, "fields", [])]
    return str(dtype) in ("Object", "Null", "Int128", "UInt128") or any(map(_lacks_arrow_type, parts))


def _columns_of_frame(frame: Any) -> list[tuple[str, Any]]:
    """The named levels of the index come first, since keys do."""
    columns = [(str(name), frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    taken = {name for name, _ in columns}
    levels = [(place, str(name)) for place, name in enumerate(frame.index.names) if name is not None]
    return [(name, frame.index.get_level_values(place)) for place, name in levels if name not in taken] + columns


def _columns_of_series(relation: str, series: Any) -> list[tuple[str, Any]]:
    index = series.index
    if None not in index.names:
        return _columns_of_frame(series.to_frame("value" if series.name in (None, *index.names) else series.name))
    if index.dtype.kind not in "iu":
        columns = [*map(index.get_level_values, range(index.nlevels)), series]
        return [(str(place), column) for place, column in enumerate(columns)]
    if series.name is None and series.dtype.kind in "iuf":
        raise ValueError(f"the index of the Series for `{relation}` may be keys or not: use .rename_axis or .to_frame")
    return _columns_of_frame(series.to_frame())


def _of_pandas(columns: list[tuple[str, Any]]) -> ArrowStream | Rows:
    names = [name for name, _ in columns]
    if all(_has_arrow_type(column) for _, column in columns):
        try:
            pyarrow = import_module("pyarrow")
            arrays = [pyarrow.array(column, from_pandas=True) for _, column in columns]
            stream: ArrowStream = pyarrow.Table.from_arrays(arrays, names)
            return stream
        except (ImportError, TypeError, ValueError, NotImplementedError):
            # pandas does not need PyArrow, and reading cells names the row that is at fault.
            pass
    return names, zip(*(_cells(column) for _, column in columns), strict=True)


def _has_arrow_type(column: Any) -> bool:
    """PyArrow would make one type of a column of mixed objects, and an int of a period."""
    pandas = sys.modules["pandas"]
    if isinstance(column.dtype, pandas.CategoricalDtype):
        return _has_arrow_type(column.dtype.categories)
    if isinstance(column.dtype, pandas.ArrowDtype) or column.dtype.kind in "biufmM":
        return True
    return pandas.api.types.infer_dtype(column) in ("string", "empty")


def _cells(column: Any) -> Iterable[object]:
    # `tolist` would widen a short float.
    is_short = column.dtype.kind == "f" and getattr(column.dtype, "itemsize", 8) < 8
    cells: Iterable[object] = column.array if is_short else column.tolist()
    return cells
