"""The `%%datalogo` cell magic."""

import argparse
import keyword
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NoReturn

from IPython.core.magic import no_var_expand

import datalogo
from datalogo import display
from datalogo._relation import ROWS_SHOWN
from datalogo.display import Block, Message

# Spaces end a word, but not within brackets or quotes, so an atom is written as in a program.
_PIECE = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|.""", re.DOTALL)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; `%%datalogo?` lists the options")


def _parser() -> _Parser:
    parser = _Parser(
        prog="%%datalogo",
        description="Runs the cell as a datalog° program. A relation that it does not define is read from the "
        "notebook's variable of that name.",
        add_help=False,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("name", nargs="?", type=_variable, metavar="NAME", help="keep the result in this variable")
    add("--input", action="append", default=[], metavar="R=VARIABLE", help="read R from this variable")
    add("--relation", action="append", default=[], metavar="R", help="show R in place of the queries")
    add("--why", action="append", default=[], metavar="ATOM", help="show how this tuple got its value")
    add("--rows", type=_count, default=ROWS_SHOWN, metavar="N", help="show N rows of each table")
    add("--no-bounds", action="store_true", help="do not work out the bounds")
    add("--deny", choices=["warnings"], help="fail on a warning, or an expect that does not hold")
    add("--engine", choices=["auto", "naive", "semi-naive", "linear"], default="auto", help="the algorithm")
    add("--max-steps", type=_count, metavar="N", help="stop a stratum after N steps")
    add("--timeout", type=float, metavar="SECONDS", help="stop evaluating after this long")
    return parser


def _variable(name: str) -> str:
    if not name.isidentifier() or keyword.iskeyword(name):
        raise argparse.ArgumentTypeError(f"{name!r} cannot name a variable; the program starts on the next line")
    return name


def _count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no count")
    return int(text)


def _words(line: str) -> list[str]:
    """Quotes round a whole word, as a shell would need them, are dropped."""
    words, depth = [""], 0
    for piece in _PIECE.findall(line):
        depth += (piece == "(") - (piece == ")")
        if piece.isspace() and depth <= 0:
            words.append("")
        else:
            words[-1] += piece
    return [it[1:-1] if len(it) > 1 and it[0] == it[-1] and it[0] in "'\"" else it for it in words if it]


def load_ipython_extension(ipython: Any) -> None:
    def magic(line: str, cell: str) -> None:
        try:
            _run_cell(_parser().parse_args(_words(line)), cell, ipython)
        except (datalogo.ProgramError, datalogo.NoFixpoint, TypeError, ValueError, OSError, KeyboardInterrupt) as error:
            raise _without_traceback(error) from None

    magic.__doc__ = _parser().format_help()
    ipython.register_magic_function(no_var_expand(magic), "cell", "datalogo")


def _without_traceback(error: BaseException) -> BaseException:
    """IPython shows just the message. The cell still fails, so "Run All" stops."""
    text = "Interrupted." if isinstance(error, KeyboardInterrupt) else str(error)
    text = text if isinstance(error, datalogo.Error | KeyboardInterrupt) else f"error: {text}"
    vars(error)["_render_traceback_"] = partial(list, [text.rstrip()])
    return error


def _run_cell(options: argparse.Namespace, cell: str, ipython: Any) -> None:
    # The empty line stands for that of `%%datalogo`, so that lines have the editor's numbers.
    source = datalogo.Source("\n" + cell, name="cell")
    reader = _Reader(ipython.user_ns, options.input)
    _show(ipython, [remark for it in datalogo.inputs(source) for remark in reader.read_input(it)])
    while True:
        try:
            return _evaluate(source, reader.tables, options, ipython)
        except datalogo.ProgramError as error:
            # A table can declare its relation. Until then the relation is no input, and only its error names it.
            undefined = dict.fromkeys(it.undefined_relation for it in error.diagnostics if it.undefined_relation)
            known = len(reader.tables)
            remarks = [remark for name in undefined for remark in reader.read_undefined(name)]
            if len(reader.tables) == known:
                _show(ipython, remarks)
                raise


def _evaluate(
    source: datalogo.Source, tables: Mapping[str, datalogo.Table], options: argparse.Namespace, ipython: Any
) -> None:
    show = partial(_show, ipython)
    limits = {"max_steps": options.max_steps, "timeout": options.timeout}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", datalogo.PrecisionWarning)
        warnings.simplefilter("ignore", datalogo.ProgramWarning)
        if not options.no_bounds:
            show(display.message(it) for it in datalogo.bounds(source, tables) if it.recursive)
        failure = None
        try:
            result = datalogo.run(source, tables, relations=options.relation or None, engine=options.engine, **limits)
        except datalogo.NoFixpoint as error:
            result, failure = error.result, error
        if options.name:
            ipython.user_ns[options.name] = result
        # The text of the failure has the findings.
        show(
            [
                *([] if failure else display.findings(result)),
                *(Message(f"warning: {it}", "warning") for it in dict.fromkeys(str(it.message) for it in caught)),
                *display.tables(result, options.rows, options.relation),
                *display.expects(result),
            ]
        )
        if failure:
            raise failure
        for atom in options.why:
            show([display.message(datalogo.why(source, atom, tables, **limits))])
    if options.deny:
        _deny_warnings(result)


def _deny_warnings(result: datalogo.Result) -> None:
    warned = [it for it in result.diagnostics if it.severity == "warning"]
    faults = [f"line {it.line}: {it.title}" for it in warned]
    faults += [f"line {it.line}: `{it.text}` does not hold" for it in result.expects if not it.holds]
    if faults:
        raise datalogo.ProgramError("\n  ".join(["error: `--deny warnings` fails the cell", *faults]), warned)


class _Reader:
    """Takes tables from the notebook's variables, and remarks on those that the user may have meant it to take."""

    def __init__(self, variables: Mapping[str, Any], given: Sequence[str]) -> None:
        self._variables = variables
        self.tables: dict[str, datalogo.Table] = {}
        for pair in given:
            relation, _, name = pair.partition("=")
            if name not in variables:
                problem = f"the notebook has no variable {name!r}" if name else "it takes R=VARIABLE"
                raise ValueError(f"`--input {pair}`: {problem}")
            if relation in self.tables:
                raise ValueError(f"`--input` names `{relation}` twice")
            self.tables[relation] = _table(relation, name, variables[name])

    def read_input(self, relation: datalogo.Input) -> list[Message]:
        name = relation.name
        if not (relation.has_facts or relation.has_file):
            return self._read(name)
        # A variable that is left over from another cell must not change what this one says.
        if name in self.tables or not _is_table(self._variables.get(name)):
            return []
        has = "facts" if relation.has_facts else "a file"
        return [Message(f"note: `{name}` has {has}, so the variable is not read; `--input {name}={name}` reads it")]

    def read_undefined(self, relation: str) -> list[Message]:
        if relation not in self.tables:
            return self._read(relation)
        shape = "just its keys, or those and a value in the program's `pops`"
        return [Message(f"note: `{relation}` needs a declaration, as the columns of its table are not {shape}")]

    def _read(self, relation: str) -> list[Message]:
        if relation in self.tables:
            return []
        if relation in self._variables:
            self.tables[relation] = _table(relation, relation, self._variables[relation])
            return []
        tables = (name for name, value in self._variables.items() if _is_table(value))
        alike = next((name for name in tables if _stem(name) == _stem(relation)), "VARIABLE")
        advice = f"`--input {relation}={alike}` reads it from another"
        return [Message(f"warning: the notebook has no variable `{relation}`; {advice}", "warning")]


def _stem(name: str) -> str:
    return name.lower().removesuffix("s")


def _is_table(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset | os.PathLike) or any(
        hasattr(type(value), it) for it in ("__arrow_c_stream__", "__array__", "collect_schema")
    )


def _table(relation: str, name: str, value: Any) -> Any:
    about = f"`{relation}` is read from the variable `{name}`, whose type is {type(value).__name__}"
    if isinstance(value, Iterator):
        raise TypeError(f"{about}, which can be read only once; keep its rows in a list or a frame")
    if not (_is_table(value) or isinstance(value, Iterable)) or isinstance(value, str | bytes | Mapping):
        raise TypeError(f"{about}; a table is a data frame, a list of tuples or a pathlib.Path")
    return value


def _show(ipython: Any, blocks: Iterable[Block]) -> None:
    page = display.Page(blocks)
    if page.blocks:
        ipython.display_pub.publish({"text/plain": repr(page), "text/html": page._repr_html_()})
