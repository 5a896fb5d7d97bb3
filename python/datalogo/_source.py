"""Tells a program's text from the path of its file."""

import errno
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from datalogo import _native


@dataclass(frozen=True)
class Source:
    """A program's text, with the name that diagnostics give it and the folder of its imports and data files."""

    text: str
    name: str = "<source>"
    folder: str | os.PathLike[str] = "."


SourceOrPath: TypeAlias = str | os.PathLike[str] | Source


def native_program(program: SourceOrPath) -> _native.Program:
    if isinstance(program, os.PathLike) or (isinstance(program, str) and _is_path(program)):
        return _native.Program(readable(program), None)
    if isinstance(program, str):
        program = Source(program)
    if not isinstance(program, Source):
        raise TypeError(f"a program is a str, a path or a datalogo.Source, not {type(program).__name__}")
    return _native.Program(Path(program.folder, program.name), program.text)


def readable(path: str | os.PathLike[str]) -> str:
    """The path as text. Raises the `OSError` that `open` would, but opens nothing: a pipe can be read only once."""
    name = os.path.expanduser(os.fsdecode(path))
    os.stat(name)
    refusal = errno.EISDIR if os.path.isdir(name) else None if os.access(name, os.R_OK) else errno.EACCES
    if refusal is not None:
        raise OSError(refusal, os.strerror(refusal), name)
    return name


def _is_path(text: str) -> bool:
    """Every statement ends with a full stop, so no program is one word without it, and only a comment ends in `.dlo`."""
    if len(text.splitlines()) != 1:
        return False
    if text.lower().endswith(".dlo"):
        return " //" not in text and not text.startswith("// ")
    return not text.endswith(".") and not text.startswith("//") and not any(it.isspace() or it in "()" for it in text)
