"""What `run` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from datalogo._relation import Relation
from datalogo._reports import Diagnostic, html


@dataclass(frozen=True)
class Query:
    """A `?-` of the program. It has no answer if an earlier stratum has no fixpoint."""

    line: int
    text: str
    relation: str
    answer: Relation | None


@dataclass(frozen=True)
class Expect:
    """An `expect` of the program. `holds` is None if it could not be checked."""

    line: int
    text: str
    holds: bool | None
    found: list[str]


@dataclass(frozen=True)
class Stratum:
    """How the evaluation of some relations went. `steps` is None from an engine that does not count them."""

    relations: list[str]
    engine: str
    steps: int | None
    ending: Literal["fixpoint", "tolerance", "diverged", "limit", "blocked"]
    reason: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Result(Mapping[str, Relation]):
    """The relations of a run, by name."""

    _relations: dict[str, Relation]
    status: Literal["converged", "approximate", "diverged", "limit"]
    strata: list[Stratum]
    queries: list[Query]
    expects: list[Expect]
    notes: list[str]
    diagnostics: list[Diagnostic]

    def __getitem__(self, name: str) -> Relation:
        if name not in self._relations:
            has = ", ".join(self._relations) or "none"
            raise KeyError(f"the result has no relation {name}: it has {has}; `relations=` asks for others")
        return self._relations[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._relations)

    def __len__(self) -> int:
        return len(self._relations)

    def __repr__(self) -> str:
        relations = [it._heading() for it in self.values()]
        return "\n  ".join([f"Result: {self.status}", *relations, *(f"note: {it}" for it in self.notes)])

    def _repr_html_(self) -> str:
        return html(self)
