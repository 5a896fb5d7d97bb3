"""What `run` returns, and what it raises."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from pyspark.sql import DataFrame

from datalogo import _errors
from datalogo._reports import Diagnostic
from datalogo._result import Stratum


class NumberOverflow(_errors.Error, OverflowError):
    """A number outgrew its type in Spark."""

    __module__ = "datalogo.spark"


@dataclass(frozen=True, eq=False, repr=False)
class Result(Mapping[str, DataFrame]):
    """The relations of a run, by name. Each frame has the key columns and `value`."""

    _frames: dict[str, DataFrame]
    status: Literal["converged", "approximate", "diverged", "limit"]
    strata: list[Stratum]
    notes: list[str]
    diagnostics: list[Diagnostic]

    def __getitem__(self, name: str) -> DataFrame:
        if name not in self._frames:
            has = ", ".join(self._frames) or "none"
            raise KeyError(f"the result has no relation {name}: it has {has}; `relations=` asks for others")
        return self._frames[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._frames)

    def __len__(self) -> int:
        return len(self._frames)

    def __repr__(self) -> str:
        frames = [f"{name}: {frame!r}" for name, frame in self.items()]
        return "\n  ".join([f"Result: {self.status}", *frames, *(f"note: {it}" for it in self.notes)])


class NoFixpoint(_errors.NoFixpoint):
    """A `datalogo.NoFixpoint` whose last rows are Spark frames."""

    __module__ = "datalogo.spark"

    result: Result  # type: ignore[assignment]

    def __init__(self, text: str, result: Result) -> None:
        super().__init__(text, result)  # type: ignore[arg-type]
