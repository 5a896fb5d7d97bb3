"""Shows how far long work is: on one line of a terminal, or in one output of a notebook."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

Progress: TypeAlias = bool | Callable[[str], object]

QUIET_SECONDS = 0.5
SECONDS_BETWEEN_LINES = 0.2


class _Terminal:
    def __init__(self) -> None:
        self._length = 0

    def __call__(self, line: str) -> None:
        # Room for an echoed `^C`, which must not wrap.
        line = line[: max(shutil.get_terminal_size().columns - 3, 1)]
        # Not every console knows the escape that clears a line.
        sys.stderr.write(f"\r{' ' * (self._length + 2)}\r{line}")
        sys.stderr.flush()
        self._length = len(line)


class _Notebook:
    def __init__(self) -> None:
        self._output: Any = None

    def __call__(self, line: str) -> None:
        content = {"text/plain": line}
        if self._output is None:
            self._output = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
        else:
            self._output.update(content, raw=True)


def _screen() -> Callable[[str], None] | None:
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)
    if hasattr(get_shell(), "kernel") and "IPython.display" in sys.modules:
        return _Notebook()
    is_terminal = sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()
    return _Terminal() if is_terminal and os.environ.get("TERM") != "dumb" else None


@contextmanager
def ticks(progress: Progress) -> Iterator[Callable[[str], None]]:
    """Gives what the native module calls with its news, often. At the end the line is taken off the screen."""
    show = progress if callable(progress) else _screen() if progress else None
    started = time.monotonic()
    due = QUIET_SECONDS

    def tick(news: str) -> None:
        nonlocal due
        elapsed = time.monotonic() - started
        if show is not None and elapsed >= due:
            due = elapsed + SECONDS_BETWEEN_LINES
            show(f"{int(elapsed):>3} s  {news}")

    try:
        yield tick
    finally:
        if show is not None and show is not progress and due > QUIET_SECONDS:
            show("")
