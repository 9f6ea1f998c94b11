"""The stock algorithms, and those of plugins."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from . import _native
from ._command import launcher
from ._common import Path, warn

_pools: dict[tuple[str | None, bool], _native.Algorithms] = {}
# A forked process has none of the threads that talk to the plugins' processes.
_orphans: list[_native.Algorithms] = []


def _forget_pools() -> None:
    _orphans.extend(_pools.values())
    _pools.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pools)


def pool(plugin: str | None = None, isolate: bool = False) -> _native.Algorithms:
    """The algorithms for a plugin, which are found once in each process."""
    found = _pools.get((plugin, isolate))
    if found is None:
        found = _pools[plugin, isolate] = _native.Algorithms(plugin, isolate, launcher())
        warn(json.loads(found.list())["warnings"])
    return found


@dataclass(frozen=True)
class Algorithm:
    """A slicer or a reducer, with its options. Any method that takes an algorithm's name takes this too.

    It pickles as its name and the path of its plugin, so another machine must have that file.
    """

    name: str
    plugin: str | None = None
    isolate: bool = False
    options: tuple[tuple[str, str], ...] = field(default=())

    @property
    def description(self) -> Mapping[str, Any]:
        """Its title, promises, features and options, as `pnslice list --json` gives them."""
        described = json.loads(pool(self.plugin, self.isolate).list())["algorithms"]
        return next(about for about in described if about["name"] == self.name)  # type: ignore[no-any-return]

    def with_options(self, **options: object) -> Algorithm:
        """The same algorithm with some of its own options set."""
        spelled = {key: str(value).lower() if isinstance(value, bool) else str(value) for key, value in options.items()}
        return replace(self, options=tuple({**dict(self.options), **spelled}.items()))


def _all(plugin: str | None, isolate: bool) -> list[Algorithm]:
    return [
        Algorithm(about["name"], plugin, isolate) for about in json.loads(pool(plugin, isolate).list())["algorithms"]
    ]


def algorithms() -> list[Algorithm]:
    """The stock algorithms, and those in your plugin folders."""
    return _all(None, False)


def algorithm(name: str, **options: object) -> Algorithm:
    """One of `algorithms()` with some options set. `minimal` will do for `llorens_minimal`."""
    return Algorithm(pool().name(name)).with_options(**options)


def load_plugin(path: Path, *, isolate: bool = False) -> list[Algorithm]:
    """The algorithms of a dynamic library or a program.

    A program always runs in a process of its own, and is started anew by each call of this. With
    `isolate` a library does too, so that its crash costs one answer and not the interpreter.
    """
    plugin = os.path.abspath(path)
    os.stat(plugin)
    _pools.pop((plugin, isolate), None)
    return _all(plugin, isolate)
