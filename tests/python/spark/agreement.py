"""Holds Spark to the engine."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import pytest
from pyspark.sql import DataFrame, SparkSession

import datalogo
import datalogo.spark


def by_keys(rows: Iterable[Sequence[Any]]) -> dict[tuple[Any, ...], Any]:
    """A key that is a double is compared by its first digits."""

    def key(cell: object) -> object:
        return Decimal(f"{cell:.12g}") if isinstance(cell, float | Decimal) and cell != int(cell) else cell

    listed = list(rows)
    tuples = {tuple(map(key, row[:-1])): row[-1] for row in listed}
    assert len(tuples) == len(listed)
    return tuples


def agree(
    spark: SparkSession, source: Any, tables: Mapping[str, DataFrame] | None = None, **options: Any
) -> datalogo.spark.Result:
    """Values must be the same to the last digit, unless Spark holds them as doubles."""
    local = {name: frame.toArrow() for name, frame in (tables or {}).items()}
    expected = datalogo.run(source, local, engine="naive", progress=False, **options)
    found = datalogo.spark.run(source, tables, spark=spark, **options)
    assert set(found) == set(expected)
    for name, frame in found.items():
        assert frame.columns == expected[name].columns
        ours, theirs = by_keys(expected[name].rows()), by_keys(frame.collect())
        if frame.dtypes[-1][1] == "double":
            assert theirs == pytest.approx({keys: float(value) for keys, value in ours.items()}, rel=1e-9), name
        else:
            assert theirs == {keys: Decimal(repr(it)) if isinstance(it, float) else it for keys, it in ours.items()}, (
                name
            )
    if found.status == "converged":
        steps = {frozenset(it.relations): it.steps for it in expected.strata}
        assert {frozenset(it.relations): it.steps for it in found.strata} == steps
    return found
