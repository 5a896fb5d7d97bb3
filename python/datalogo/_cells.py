"""Puts Python's and NumPy's many kinds of cell in the few that the native module reads."""

import datetime
import decimal
import enum
import numbers
import sys
import uuid
from decimal import Decimal
from typing import Any

# As many as the engine keeps of its own quotients.
QUOTIENT_DIGITS = 28


class Plain:
    """Called with a cell of another type than None, bool, int, float, str, tuple and list, or a very long int."""

    def __init__(self) -> None:
        self.rounded: object = None
        """The first cell that no decimal equals."""

    def __call__(self, cell: Any) -> object:
        """One of those types or a Decimal; or NotImplemented, which is an error only in a column that is read."""
        numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")
        if isinstance(cell, Decimal):
            return cell if cell.is_finite() else None if cell.is_nan() else float(cell)
        if isinstance(cell, int):
            return Decimal(cell)
        if pandas and (cell is pandas.NA or cell is pandas.NaT):
            return None
        if numpy and isinstance(cell, numpy.ndarray | numpy.generic):
            return self._of_numpy(numpy, cell)
        if isinstance(cell, numbers.Rational):
            return self._of_fraction(cell)
        if isinstance(cell, datetime.datetime | datetime.time):
            return _of_time(cell)
        if isinstance(cell, datetime.date | uuid.UUID):
            return str(cell)
        if isinstance(cell, enum.Enum):
            return cell.name
        if isinstance(cell, set | frozenset):
            return sorted(cell, key=repr)
        if isinstance(cell, bytes):
            return cell.decode(errors="surrogateescape")
        return NotImplemented

    def _of_numpy(self, numpy: Any, cell: Any) -> object:
        if cell.ndim > 0:
            return list(cell)
        if isinstance(cell, numpy.floating):
            # Its text is the shortest for its own width.
            return self(Decimal(str(cell)))
        if isinstance(cell, numpy.datetime64):
            # NumPy prints a time in hours or minutes without the rest, and it would join no other.
            unit = "s" if numpy.datetime_data(cell.dtype)[0] in ("h", "m") else None
            return None if numpy.isnat(cell) else _without_zeros(str(numpy.datetime_as_string(cell, unit)))
        return NotImplemented if isinstance(cell, numpy.timedelta64 | numpy.complexfloating) else cell.item()

    def _of_fraction(self, fraction: numbers.Rational) -> Decimal:
        numerator, denominator = int(fraction.numerator), int(fraction.denominator)
        # If the quotient ends at all, it does within so many digits.
        exact = decimal.Context(prec=numerator.bit_length() + denominator.bit_length(), traps=[])
        quotient = exact.divide(numerator, denominator)
        if not exact.flags[decimal.Inexact]:
            return quotient
        self.rounded = self.rounded or fraction
        return decimal.Context(prec=QUOTIENT_DIGITS, traps=[]).divide(numerator, denominator)


def _of_time(time: datetime.datetime | datetime.time) -> str:
    """As Arrow's times are read, so that the two join."""
    if isinstance(time, datetime.datetime) and time.utcoffset() is not None:
        return _without_zeros(time.astimezone(datetime.timezone.utc).replace(tzinfo=None).isoformat()) + "Z"
    return _without_zeros(time.isoformat()) if time.utcoffset() is None else time.isoformat()


def _without_zeros(time: str) -> str:
    return time.rstrip("0").rstrip(".") if "." in time else time
