"""The rows of one relation, and the ways to other libraries."""

from collections.abc import Iterator
from typing import Any

from datalogo import _native
from datalogo._reports import html


class Relation:
    """Rows, sorted by key."""

    def __init__(self, rows: _native.Rows, name: str, pops: str, columns: list[str], fixpoint: bool) -> None:
        self._rows = rows
        self.name = name
        self.pops = pops
        """Its value space."""
        self.columns = columns
        """The names of its keys, and then `value`."""
        self.fixpoint = fixpoint
        """False if the rows are only the last step's."""

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows())

    def rows(self, limit: int | None = None) -> list[tuple[Any, ...]]:
        """The first `limit` rows, or all: the keys and then the value."""
        return self._rows.objects(limit)

    def text_rows(self, limit: int | None = None) -> list[tuple[str, ...]]:
        """Like `rows`, with each cell as the command line's table shows it."""
        return self._rows.texts(limit)

    def _heading(self) -> str:
        rows = "1 row" if len(self) == 1 else f"{len(self):,} rows"
        return f"{self.name}  ({self.pops}, {rows}{'' if self.fixpoint else ' of the last step'})"

    def _repr_html_(self) -> str:
        return html(self)
