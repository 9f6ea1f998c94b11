import shutil
from pathlib import Path

import pytest

import pnslice

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test works in a folder of its own, which has the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("target"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def paper():
    return pnslice.read("examples/paper.pnml")


@pytest.fixture
def counter():
    """Its place o40 is 2**40 steps away."""
    bits = lambda name, count: " ".join(f"{name}{bit}" for bit in range(count))  # noqa: E731
    lines = [f"pl z{bit} (1) tr c{bit} z{bit} {bits('o', bit)} -> o{bit} {bits('z', bit)}" for bit in range(41)]
    return pnslice.parse("\n".join(lines))
