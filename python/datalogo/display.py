"""Shows results and reports in IPython: as HTML in a notebook, and as plain text in a terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal, TypeAlias

from datalogo._relation import ROWS_SHOWN, Relation
from datalogo._reports import Bound, Diagnostic
from datalogo._result import Expect, Result

_LONGEST_CELL = 200
_WRAP = "white-space:pre-wrap;word-break:normal;overflow-wrap:anywhere"
_NUMBER = re.compile(r"-?(inf|[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?)|bot")

Tone: TypeAlias = Literal["plain", "good", "warning", "error"]
# Only a margin has a colour. The text keeps the theme's, so it is legible in light and dark ones.
_MARGINS: dict[Tone, str] = {"plain": "#8888", "good": "#2e9e5b", "warning": "#d99100", "error": "#e0483e"}


@dataclass(frozen=True)
class Message:
    """Lines whose layout matters."""

    text: str
    tone: Tone = "plain"

    def html(self) -> str:
        style = f"margin:0.6em 0;padding:0 0.8em;border-left:3px solid {_MARGINS[self.tone]};{_WRAP}"
        return f'<pre style="{style}">{escape(self.plain())}</pre>'

    def plain(self) -> str:
        return self.text.strip("\n")


@dataclass(frozen=True)
class Grid:
    """The first rows of a relation, or of the answer to a query."""

    relation: Relation
    limit: int = ROWS_SHOWN
    query: str | None = None

    def html(self) -> str:
        title = f'<pre style="margin:0.8em 0 0.2em;{_WRAP}"><b>{escape(self._title())}</b></pre>'
        columns = self.relation.columns
        # A listed tuple of `bool` is true, so its keys say it all.
        columns = columns[:-1] if self.relation.pops == "bool" and len(columns) > 1 else columns
        rows = [row[: len(columns)] for row in self.relation.text_rows(self.limit)]
        if not rows:
            return title
        sides = ["right" if all(map(_NUMBER.fullmatch, column)) else "left" for column in zip(*rows, strict=True)]

        def line(tag: str, cells: Sequence[str]) -> str:
            shown = (
                f'<{tag} style="text-align:{side};white-space:pre-wrap">{escape(_shortened(cell))}</{tag}>'
                for cell, side in zip(cells, sides, strict=True)
            )
            return f"<tr>{''.join(shown)}</tr>"

        head, body = line("th", columns), "".join(line("td", row) for row in rows)
        footer = f"<div>{self._footer()}</div>"
        return f'{title}<table style="margin:0 0 0.4em"><thead>{head}</thead><tbody>{body}</tbody></table>{footer}'

    def plain(self) -> str:
        if not (self.relation and self.limit):
            return self._title()
        return f"{self._title()}\n{self.relation._native.grid(self.limit)}{self._footer()}".rstrip()

    def _footer(self) -> str:
        left_out = len(self.relation) - self.limit
        return f"… and {left_out:,} more" if left_out > 0 else ""

    def _title(self) -> str:
        heading = self.relation._heading()
        return heading if self.query is None else self.query + heading.removeprefix(self.relation.name)


Block: TypeAlias = Message | Grid


class Page:
    """Blocks that IPython shows as one output."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self.blocks = list(blocks)

    def __repr__(self) -> str:
        return "\n\n".join(it.plain() for it in self.blocks)

    def _repr_html_(self) -> str:
        # MathJax would typeset what stands between two dollar signs. Versions 2 and 3 each have a class against that.
        return f'<div class="datalogo tex2jax_ignore mathjax_ignore">{"".join(it.html() for it in self.blocks)}</div>'


def html(shown: object) -> str:
    """The HTML of a result, a relation or a report."""
    if isinstance(shown, Result):
        return Page([*findings(shown), *tables(shown), *expects(shown)])._repr_html_()
    return Page([Grid(shown) if isinstance(shown, Relation) else message(shown)])._repr_html_()


def message(report: object) -> Message:
    """A report's text, in the tone of its verdict."""
    tones: dict[str, Tone] = {"error": "error", "warning": "warning", "diverges": "error", "converges": "good"}
    verdict = ""
    if isinstance(report, Diagnostic):
        verdict = report.severity
    elif isinstance(report, Bound):
        verdict = report.this_data.verdict
    return Message(str(report), tones.get(verdict, "plain"))


def findings(result: Result) -> list[Message]:
    """The diagnostics and notes of a run."""
    return [*map(message, result.diagnostics), *(Message(f"note: {it}") for it in result.notes)]


def tables(result: Result, limit: int = ROWS_SHOWN, relations: Sequence[str] = ()) -> Iterator[Block]:
    """Those of `relations`, or else the answers to the queries, or else every relation: as on the command line."""
    if not (result or result.queries or result.expects):
        yield Message("There is nothing to show, as the program has no rules or queries.")
    if relations or not result.queries:
        yield from (Grid(result[name], limit) for name in relations or result)
        return
    for query in result.queries:
        if query.answer is None:
            yield Message(f"{query.text}  has no answer, as there is no fixpoint", "warning")
        else:
            yield Grid(query.answer, limit, query.text)


def expects(result: Result) -> Iterator[Message]:
    """Each `expect` that is not known to hold, and a count of the others."""
    yield from (Message(_failure(it), "warning") for it in result.expects if not it.holds)
    if held := sum(it.holds is True for it in result.expects):
        yield Message("1 expect holds." if held == 1 else f"{held:,} expects hold.", "good")


def _failure(expect: Expect) -> str:
    verdict = "could not be checked" if expect.holds is None else "does not hold"
    found = f": found {', '.join(expect.found)}" if expect.found else ""
    return f"warning: line {expect.line}: `{expect.text}` {verdict}{found}"


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else cell[: _LONGEST_CELL - 1] + "…"
