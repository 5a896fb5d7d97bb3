"""Tables on their way in, and relations on their way out."""

import datetime
import sys
import warnings
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import datalogo

ROADS = {"km": [1.5, 3.0, None], "To": ["b", "c", "d"], "from": ["a", "b", "c"]}
ROWS = [("a", "b", 1.5), ("b", "c", 3)]
PLUS = "pops nnreal. rel A(x)."


def read(table, declaration="rel A(from, to): trop."):
    return datalogo.run(declaration, {"A": table}, relations=["A"])["A"]


@pytest.fixture(params=["with pyarrow", "without pyarrow"])
def maybe_pyarrow(request, monkeypatch):
    def without(name):
        if name == "pyarrow":
            raise ModuleNotFoundError(name=name)
        return sys.modules[name]

    if request.param == "without pyarrow":
        monkeypatch.setattr("datalogo._tables.import_module", without)
        monkeypatch.setattr("datalogo._relation.import_module", without)


@pytest.mark.parametrize(
    "make",
    [
        pl.DataFrame,
        pl.LazyFrame,
        lambda it: pl.DataFrame(it).with_columns(pl.col("To").cast(pl.Categorical)),
        pa.table,
        lambda it: pa.table(it).to_reader(max_chunksize=1),
        lambda it: duckdb.from_arrow(pa.table(it)),
        lambda it: duckdb.from_df(pd.DataFrame(it)).filter("true"),
        lambda it: pa.table(it).to_pylist(),
        lambda it: [*ROWS, ("c", "d", None)],
        lambda it: (list(row) for row in ROWS),
        lambda it: np.array(ROWS, dtype=object),
        lambda it: [namedtuple("Road", "km to From")(*reversed(row)) for row in ROWS],
        lambda it: read(ROWS),
    ],
)
def test_each_kind_of_table(make):
    assert read(make(ROADS)).rows() == ROWS


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it,
        lambda it: it.iloc[::-1],
        lambda it: it.astype(object),
        lambda it: it.convert_dtypes(),
        lambda it: it.astype({"To": "category", "km": "float32"}),
        lambda it: it.set_index("from"),
        lambda it: it.set_index("from", drop=False),
        lambda it: it.groupby(["from", "To"])["km"].min(),
        lambda it: it.set_index(["from", "To"])["km"].rename_axis([None, None]),
        lambda it: pd.DataFrame(ROWS),
    ],
)
def test_each_shape_of_pandas(change, maybe_pyarrow):
    assert read(change(pd.DataFrame(ROADS))).rows() == ROWS


@pytest.mark.parametrize("make", [list, pa.array, lambda it: pa.chunked_array([it]), pl.Series, pd.Series, np.array])
def test_one_column(make):
    assert read(make(["a", "b"]), "rel A(x).").rows() == [("a", True), ("b", True)]


def test_a_path_is_a_table(tmp_path):
    pd.DataFrame(ROADS).to_csv(tmp_path / "roads.csv", index=False)
    assert read(tmp_path / "roads.csv").rows() == read(str(tmp_path / "roads.csv")).rows() == ROWS


def test_a_missing_cell_is_noted():
    result = datalogo.run("rel A(from, to): trop. B(X) :- A(X, _).", {"A": pd.DataFrame(ROADS)})
    assert "missing" in result.notes[0]


def test_a_series_whose_index_may_be_keys_is_refused():
    with pytest.raises(ValueError, match="rename_axis"):
        read(pd.Series({3: 5, 1: 7}), PLUS)
    assert read(pd.Series({3: 5, 1: 7}).rename_axis("x"), PLUS).rows() == [(1, 7), (3, 5)]


def test_the_labels_of_itertuples_are_no_values():
    frame = pd.DataFrame({"x": ["a", "b"]}, index=[5, 6])
    assert read(frame.itertuples(), PLUS).rows() == read(frame, PLUS).rows() == [("a", 1), ("b", 1)]


@pytest.mark.parametrize("unit", ["h", "m", "s", "ns"])
def test_a_time_of_numpy_is_one_key_in_any_unit(unit):
    times = [np.datetime64("2024-01-05T07", unit), datetime.datetime.fromisoformat("2024-01-05T07")]
    assert read(times, "rel A(x).").rows() == [("2024-01-05T07:00:00", True)]


def test_mixed_objects_keep_their_kinds():
    keys = [7, 2**70, "7", (1, "a"), [1, [2]]]
    assert [row[0] for row in read(pd.DataFrame({"x": keys, "other": [{}] * 5}), "rel A(x).")] == keys
    assert read(pl.Series("x", [2**70], dtype=pl.Int128), "rel A(x).").rows() == [(2**70, True)]


@pytest.mark.parametrize("other", [None, [], {"a": None}])
def test_polars_columns_of_nulls(other):
    assert read(pl.DataFrame({"x": [1], "other": [other]}), "rel A(x).").rows() == [(1, True)]
    assert read(pl.DataFrame({"x": [None]}), "rel A(x).").rows() == []


def test_integers_of_128_bits():
    assert read(pl.Series("x", [-(2**127)], dtype=pl.Int128), "rel A(x).").rows() == [(-(2**127), True)]
    assert read(duckdb.sql(f"SELECT {2**128 - 1}::uhugeint AS x"), "rel A(x).").rows() == [(2**128 - 1, True)]


def test_times_and_short_floats_read_alike_either_way(maybe_pyarrow):
    time = datetime.datetime(2024, 1, 5, 7, 33, 0, 250000, datetime.UTC)
    frame = pd.DataFrame({"a": [time], "b": [time.replace(tzinfo=None)], "c": np.float32([0.1])})
    expected = [("2024-01-05T07:33:00.25Z", "2024-01-05T07:33:00.25", 0.1, True)]
    assert read(frame, "rel A(a, b, c).").rows() == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (10**5000, 10**5000),
        (Decimal("0.1234567890123456789012345"), Decimal("0.1234567890123456789012345")),
        (Fraction(1, 8), 0.125),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (1e-300, 1e-300),
        (2.0, 2),
    ],
    ids=lambda it: type(it).__name__,
)
def test_numbers_keep_their_digits(given, expected):
    [(_, value)] = read([("a", given)], PLUS).rows()
    assert (value, type(value)) == (expected, type(expected))


def test_an_endless_fraction_warns():
    with pytest.warns(datalogo.PrecisionWarning, match="1/3 in `A`") as caught:
        assert read([("a", Fraction(1, 3))], PLUS).rows() == [("a", Decimal("0." + "3" * 28))]
    assert caught[0].filename == __file__


@pytest.mark.parametrize("cell", [object(), 1j, "\ud800", (1,), 10**20000], ids=lambda it: type(it).__name__)
def test_a_cell_that_cannot_be_read_names_its_row(cell):
    with pytest.raises(datalogo.ProgramError, match="row 2"):
        read([("a", 1), (cell, 1)], PLUS)


@pytest.mark.parametrize(
    ("space", "values", "dtype"),
    [
        ("nat", [1, 2**60], "int64"),
        ("nat", [1, 2**70 + 1], "object"),
        ("nat", [1, 10**23], "object"),
        ("nat", [1, 10**400], "object"),
        ("natinf", [2**60 + 1, float("inf")], "object"),
        ("nnreal", [0.1, 2], "float64"),
        ("natinf", [1, float("inf")], "float64"),
        ("bool", [True, True], "bool"),
        ("trop_p(1)", [[1, 2], [3]], "object"),
        ("product(nat, trop)", [(1, 2), (3, 0.5)], "object"),
        ("nat", [], "int64"),
    ],
    ids=lambda it: it if isinstance(it, str) else "",
)
def test_to_pandas_is_exact_where_it_does_not_warn(space, values, dtype, maybe_pyarrow):
    relation = read(list(zip("ab", values, strict=False)), f"rel A(x): {space}.")
    with warnings.catch_warnings(action="error"):
        frame = relation.to_pandas()
    assert (list(frame.columns), frame["value"].tolist(), frame["value"].dtype) == (["x", "value"], values, dtype)
    assert frame["x"].dtype == "str"


def test_a_rounded_value_warns_and_exact_keeps_it():
    third = Decimal("0." + "3" * 28)
    relation = read([("a", third)], PLUS)
    for convert in (relation.to_pandas, relation.to_polars):
        with pytest.warns(datalogo.PrecisionWarning, match="exact=True"):
            assert list(convert()["value"]) == [1 / 3]
        assert list(convert(exact=True)["value"]) == [third]
    assert pa.table(relation)["value"].to_pylist() == [third]


def test_other_libraries_read_a_relation():
    relation = read(ROWS)
    assert relation.to_polars().rows() == ROWS
    assert duckdb.sql("select sum(value) from relation").fetchall() == [(4.5,)]
    assert pa.table(relation).column_names == ["from", "to", "value"]


def test_tuples_as_keys_go_out_and_back():
    relation = read([((1, "a"), 2)], PLUS)
    assert read(relation.to_pandas(), PLUS).rows() == read(relation.to_polars(), PLUS).rows() == [((1, "a"), 2)]


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(ModuleNotFoundError, match="pip install polars"):
        read(ROWS).to_polars()
