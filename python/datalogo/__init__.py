"""Check, bound and evaluate datalog°: Datalog over ordered semirings.

>>> import datalogo
>>> rules = "pops trop.  rel Road(from, to).  Dist(Y) :- [Y = home] + sum X { Dist(X) * Road(X, Y) }."
>>> datalogo.run(rules, tables={"Road": [("home", "park", 1), ("park", "shop", 3)]})["Dist"].rows()
[('home', 0), ('park', 1), ('shop', 4)]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from datalogo._calls import bounds, check, inputs, run, why
from datalogo._errors import Error, InternalError, NoFixpoint, PrecisionWarning, ProgramError, ProgramWarning
from datalogo._native import __version__
from datalogo._relation import Relation
from datalogo._reports import AnyData, Bound, Derivation, Diagnostic, Input, ThisData
from datalogo._result import Expect, Query, Result, Stratum
from datalogo._source import Source
from datalogo._tables import Table

__all__ = [
    "AnyData",
    "Bound",
    "Derivation",
    "Diagnostic",
    "Error",
    "Expect",
    "Input",
    "InternalError",
    "NoFixpoint",
    "PrecisionWarning",
    "ProgramError",
    "ProgramWarning",
    "Query",
    "Relation",
    "Result",
    "Source",
    "Stratum",
    "Table",
    "ThisData",
    "__version__",
    "bounds",
    "check",
    "inputs",
    "load_ipython_extension",
    "run",
    "why",
]


def load_ipython_extension(ipython: Any) -> None:
    """What `%load_ext datalogo` calls."""
    import_module("datalogo.magic").load_ipython_extension(ipython)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """PySpark is optional, and slow to import."""
        if name == "spark":
            return import_module("datalogo.spark")
        raise AttributeError(f"module 'datalogo' has no attribute {name!r}")
