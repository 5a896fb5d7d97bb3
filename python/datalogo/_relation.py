"""The rows of one relation, and the ways to other libraries."""

import operator
import sys
import warnings
from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any, NoReturn

from datalogo import _native
from datalogo._errors import PrecisionWarning
from datalogo._reports import html

if TYPE_CHECKING:
    import pandas
    import polars

ROWS_SHOWN = 20


class Relation:
    """Rows, sorted by key. `len` counts them, and a loop gives them as tuples."""

    def __init__(self, native: _native.Relation) -> None:
        self._native = native
        self.name = native.name
        self.pops = native.pops
        """Its value space."""
        self.columns = native.columns
        """The names of its keys, and then `value`."""
        self.fixpoint = native.fixpoint
        """False if the rows are only the last step's."""

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows())

    def rows(self, limit: int | None = None) -> list[tuple[Any, ...]]:
        """The first `limit` rows, or all: the keys and then the value. No number is rounded."""
        return list(zip(*self._native.objects(range(len(self.columns)), self._at_most(limit)), strict=True))

    def text_rows(self, limit: int | None = None) -> list[tuple[str, ...]]:
        """Like `rows`, with each cell as the command line's table shows it."""
        return list(map(tuple, self._native.texts(self._at_most(limit))))

    def to_pandas(self, *, exact: bool = False) -> "pandas.DataFrame":
        """Fractions are floats, with a `PrecisionWarning` if that rounds them. With `exact` they are then Decimals."""
        library, batch = _optional("pandas"), self._native.batch_of_floats(exact)
        _warn([f"{it}; `exact=True` keeps every digit" for it in batch.rounded])
        try:
            table = import_module("pyarrow").table(batch)
        except ImportError:
            table = None

        def column(place: int, dtype: str) -> object:
            if table is not None and dtype in ("int64", "float64", "bool", "str"):
                return table.column(place).to_pandas()
            return library.Series(self._native.objects([place], len(self))[0], dtype=dtype)

        columns = {self.columns[place]: column(place, dtype) for place, dtype in enumerate(batch.dtypes)}
        frame: pandas.DataFrame = library.DataFrame(columns)
        return frame

    def to_polars(self, *, exact: bool = False) -> "polars.DataFrame":
        """Fractions are floats, with a `PrecisionWarning` if that rounds them. With `exact` they are then decimals."""
        library, batch = _optional("polars"), self._native.batch_of_floats(exact)
        _warn([f"{it}; `exact=True` keeps every digit" for it in batch.rounded] + _of_text(batch))
        frame: polars.DataFrame = library.DataFrame(batch)
        return frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Arrow's interface. Fractions are decimals where those fit."""
        batch = self._native.batch(False)
        _warn([f"{it}; `.rows()` keeps every digit" for it in batch.rounded] + _of_text(batch))
        return batch.__arrow_c_stream__(requested_schema)

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self._native.grid(ROWS_SHOWN) if self else ''}".rstrip()

    def _repr_html_(self) -> str:
        return html(self)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"the rows of `{self.name}` cannot be pickled; take `.rows()` or `.to_pandas()` first")

    def _heading(self) -> str:
        rows = "1 row" if len(self) == 1 else f"{len(self):,} rows"
        return f"{self.name}  ({self.pops}, {rows}{'' if self.fixpoint else ' of the last step'})"

    def _at_most(self, limit: int | None) -> int:
        checked = count("limit", limit)
        return len(self) if checked is None else checked


def count(name: str, number: int | None) -> int | None:
    """An argument that must be None, or a whole number from 0."""
    if number is not None and not (hasattr(number, "__index__") and number >= 0):
        raise ValueError(f"`{name}` is a whole number from 0, not {number!r}")
    return None if number is None else min(operator.index(number), sys.maxsize)


def _optional(name: str) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        message = f"`to_{name}` needs {name}: run `pip install {name}`, or use `.rows()`"
        raise ModuleNotFoundError(message, name=name) from None


def _of_text(batch: _native.Batch) -> list[str]:
    return [f"{it}; `.rows()` has them as numbers" for it in batch.spelt]


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, PrecisionWarning, stacklevel=3)
