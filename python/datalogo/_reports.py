"""What `check`, `bounds`, `why` and `inputs` return. The fields are those of the command line's JSON."""

from dataclasses import dataclass, field, fields
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Json: TypeAlias = dict[str, Any]
Record = TypeVar("Record", bound="DataclassInstance")


def record(kind: type[Record], json: Json, **others: object) -> Record:
    """Fills each field from `others`, or else from the JSON."""
    known = json | others
    return kind(**{it.name: known[it.name] for it in fields(kind) if it.name in known})


def html(shown: object) -> str:
    """What a notebook shows. Nothing else needs `display`, so it is imported only here."""
    return str(import_module("datalogo.display").html(shown))


class Shown:
    """A report that is shown by its text."""

    text: str

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return html(self)


@dataclass(frozen=True)
class Diagnostic(Shown):
    """A finding about a program or its data. Lines and columns start at 1."""

    code: str
    severity: Literal["error", "warning", "note"]
    title: str
    file: str
    line: int
    column: int
    end_line: int = field(repr=False)
    end_column: int = field(repr=False)
    message: str = field(repr=False)
    """The title, the notes and the help."""
    notes: list[str] = field(repr=False, hash=False)
    help: str | None = field(repr=False)
    text: str = field(repr=False)
    """As the command line prints it."""
    undefined_relation: str | None = field(default=None, repr=False)
    """The relation that an `undefined-relation` asks for."""


@dataclass(frozen=True)
class AnyData:
    """Whether a stratum converges whatever its data."""

    verdict: Literal["converges", "may-diverge", "unknown"]
    reason: str
    formula: str | None = None


@dataclass(frozen=True)
class ThisData:
    """Whether a stratum converges on the data that it was given."""

    verdict: Literal["converges", "diverges", "unknown"]
    reason: str
    steps: int | None = None
    approximate: bool = False


@dataclass(frozen=True)
class Bound(Shown):
    """The two verdicts on one stratum."""

    relations: list[str]
    recursive: bool
    linear: bool
    atoms: int | None
    any_data: AnyData
    this_data: ThisData
    text: str = field(repr=False)
    """As `datalogo bounds` prints it."""

    @property
    def steps(self) -> int | None:
        """The most steps that it takes on this data, if that is known."""
        return self.this_data.steps


@dataclass(frozen=True, repr=False)
class Derivation(Shown):
    """How a tuple got its value."""

    atom: str
    value: str
    """As it would be typed."""
    tree: Json
    notes: list[str]
    text: str
    """As `datalogo why` prints it."""

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Input:
    """A relation that has no rules."""

    name: str
    columns: list[str]
    """The names of its keys."""
    pops: str
    has_facts: bool
    has_file: bool
