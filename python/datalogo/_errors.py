"""What the package raises, and what it warns of."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from datalogo._reports import Diagnostic

if TYPE_CHECKING:
    from datalogo._result import Result


class Error(Exception):
    """The base of the package's own exceptions. A wrong call raises `TypeError`, `ValueError` or `OSError`."""

    __module__ = "datalogo"


class ProgramError(Error):
    """The program or its data has errors. Its text is what the command line prints."""

    __module__ = "datalogo"

    def __init__(self, text: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(text)
        self.diagnostics = list(diagnostics)


class NoFixpoint(Error):
    """A recursion diverges, or a limit was reached. `result` has the last step's rows; from `why` it is empty."""

    __module__ = "datalogo"

    def __init__(self, text: str, result: "Result") -> None:
        super().__init__(text)
        self.result = result

    def __reduce__(self) -> tuple[object, ...]:
        """Rows cannot leave their process, but the failure must be able to."""
        return type(self), (str(self), replace(self.result, _relations={}, queries=[]))


class InternalError(Error):
    """A bug in datalogo. Later calls are not affected."""

    __module__ = "datalogo"


class ProgramWarning(UserWarning):
    """What `datalogo run` prints as a warning: a diagnostic, or an `expect` that does not hold."""

    __module__ = "datalogo"


class PrecisionWarning(UserWarning):
    """A number was rounded on its way in or out, or could be kept only as text."""

    __module__ = "datalogo"
