"""The examples in the docs and the docstrings print what they show."""

import doctest
import inspect
import re
import shutil

import pytest
from support import HANDOVER, ROOT

import skewmon


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    shutil.copytree(HANDOVER, tmp_path / "examples" / "handover")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
    assert blocks
    names = {}
    for kind, code in blocks:
        if kind == "python":
            exec(code, names)
        else:
            session = doctest.DocTestParser().get_doctest(code, names, page, page, 0)
            assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session, clear_globs=False).failed == 0
            names = session.globs


def test_the_example_of_the_package():
    outcome = doctest.testmod(skewmon)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_all_that_is_public_has_a_docstring():
    for name in skewmon.__all__:
        members = vars(getattr(skewmon, name))
        assert members["__doc__"], name
        for member, value in members.items():
            if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, property)):
                assert value.__doc__, f"{name}.{member}"
