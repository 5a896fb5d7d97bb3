"""Makes the package's exceptions for the native module. Diagnostics come as JSON."""

import json

from datalogo._errors import InternalError, NoFixpoint, ProgramError
from datalogo._reports import Diagnostic, record
from datalogo._result import Result


def faulty(text: str, diagnostics: str) -> ProgramError:
    return ProgramError(text, _read(diagnostics))


def no_rows(text: str, diagnostics: str) -> NoFixpoint:
    empty = Result({}, "limit", strata=[], queries=[], expects=[], notes=[], diagnostics=_read(diagnostics))
    return NoFixpoint(text, empty)


def bug(text: str) -> InternalError:
    return InternalError(f"datalogo has a bug, which it would help to report: {text}")


def _read(diagnostics: str) -> list[Diagnostic]:
    return [record(Diagnostic, it) for it in json.loads(diagnostics)]
