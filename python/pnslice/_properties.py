"""What is known of a net's properties."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from . import _native


class Properties(Mapping[str, Any]):
    """Properties by name. A value is a truth, a count, a list of sets, or `None` where it does not apply.

    Reading one that the budget did not settle raises `Error`, so that it is never taken for true or false.
    """

    def __init__(self, report: dict[str, Any]) -> None:
        self._values = {name: value for name, value in report["properties"].items() if value != "unknown"}
        self.evidence: dict[str, str] = {name: it["text"] for name, it in report["evidence"].items()}
        """Why a property has its value, or why it is unknown."""
        self.unknown: list[str] = [name for name in report["properties"] if name not in self._values]
        """Those that were asked for and not settled. They are not among the keys."""
        self.dead_transitions: list[str] = [it["transition"] for it in report["dead_transitions"]]
        """The transitions that can never fire, if `simply_live` was decided."""

    def __getitem__(self, name: str) -> Any:
        if name in self.unknown:
            raise _native.Error(f"{name} is unknown: {self.evidence[name]}")
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<Properties {self._values}" + (f", unknown: {self.unknown}>" if self.unknown else ">")
