import doctest
import re
import subprocess
import sys

import pytest

import pnslice


@pytest.mark.filterwarnings("ignore")
def test_the_examples_in_the_docs_are_true(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {"__name__": "__main__"}, "python.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.failed == 0 and outcome.attempted > 30


def test_so_is_the_one_in_a_docstring():
    assert doctest.testmod(sys.modules[pnslice.Builder.__module__]) == (0, 2)


def test_the_stubs_fit_the_native_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "pnslice._native"], check=True)


def test_everything_public_has_a_docstring():
    for name in pnslice.__all__:
        item = getattr(pnslice, name)
        members = [getattr(item, each) for each in vars(item) if not each.startswith("_")]
        assert all(each.__doc__ for each in [item, *members] if callable(each) or isinstance(each, property)), name
