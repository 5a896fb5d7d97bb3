"""Hands the caller's tables to a program."""

import os
from collections.abc import Iterable
from typing import Any, Protocol, TypeAlias

from datalogo import _native
from datalogo._source import readable


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Table: TypeAlias = ArrowStream | Iterable[Any] | str | os.PathLike[str]


def give(program: _native.Program, relation: str, table: Any) -> None:
    if isinstance(table, str | os.PathLike):
        program.give_file(relation, readable(table))
    elif hasattr(table, "__arrow_c_stream__"):
        program.give_stream(relation, table.__arrow_c_stream__())
    else:
        program.give_rows(relation, None, table)
