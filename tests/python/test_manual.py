"""The examples of the manual and of the package's own docs, and what the wheel holds."""

import doctest
import importlib.metadata
import re
from pathlib import Path

import datalogo

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_print_what_they_show():
    sessions = re.findall(r"```pycon\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join([*sessions, datalogo.__doc__]), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 < len(sessions) < attempted


def test_the_wheel_has_its_types_and_licences_and_needs_nothing():
    files = {it.name: it for it in importlib.metadata.files("datalogo")}
    assert {"py.typed", "_native.pyi", "LICENSE-MIT", "LICENSE-APACHE"} <= set(files)
    assert re.search(r"\bpyo3 \d", files["THIRD-PARTY-NOTICES"].read_text())
    assert all("extra ==" in it for it in importlib.metadata.requires("datalogo"))
