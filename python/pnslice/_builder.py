"""Building a net in code."""

from __future__ import annotations

import json
import operator
from collections.abc import Iterable, Mapping
from typing import Any, Union

from ._native import Error
from ._net import Net

Weights = Union[str, Iterable[str], Mapping[str, int]]
"""One place, several with the weight 1 each, or places with their weights."""


def _count(value: int, what: str, least: int = 0) -> int:
    if not least <= operator.index(value) < 1 << 64:
        raise Error(f"{what} must be from {least} to 2**64 - 1, not {value}")
    return operator.index(value)


class Builder:
    """Collects places and transitions into a `Net`. A place comes before the transitions that use it.

    >>> builder = Builder("demo")
    >>> builder.place("start", tokens=1).place("done").transition("go", "start", {"done": 2}).build()
    <Net demo: 2 places, 1 transition, 2 arcs, 1 token>
    """

    def __init__(self, name: str = "net") -> None:
        self._name = name
        self._draft: dict[str, list[dict[str, Any]]] = {"places": [], "transitions": [], "arcs": []}
        self._places: dict[str, int] = {}
        self._silent: list[int] = []
        self._finals: list[list[tuple[int, int]]] = []

    def place(self, id: str, tokens: int = 0, *, name: str | None = None, capacity: int | None = None) -> Builder:
        """Adds a place. No transition may leave it with more tokens than its `capacity`."""
        if id in self._places:
            raise Error(f"two places have the id {id!r}")
        most = None if capacity is None else str(_count(capacity, f"the capacity of {id!r}"))
        held = str(_count(tokens, f"the tokens of {id!r}"))
        self._places[id] = len(self._places)
        self._draft["places"].append({"id": id, "name": name, "tokens": held, "capacity": most})
        return self

    def transition(
        self,
        id: str,
        inputs: Weights = (),
        outputs: Weights = (),
        *,
        inhibitors: Weights = (),
        resets: Weights = (),
        name: str | None = None,
        silent: bool = False,
    ) -> Builder:
        """Adds a transition with its arcs.

        It needs fewer tokens in each of its `inhibitors` than the weight, and empties its `resets`. A
        `silent` one stands for no activity, so logs do not show it.
        """
        number = len(self._draft["transitions"])
        kinds = {"input": inputs, "output": outputs, "inhibitor": inhibitors, "reset": resets}
        self._draft["arcs"] += [
            {"place": place, "transition": number, "kind": kind, "weight": str(weight)}
            for kind, weights in kinds.items()
            for place, weight in self._weighted(weights, f"a weight at {id!r}", 1)
        ]
        self._draft["transitions"].append({"id": id, "name": name})
        self._silent += [number] if silent else []
        return self

    def final_marking(self, marking: Weights) -> Builder:
        """Adds a marking in which a run may end."""
        self._finals.append([entry for entry in self._weighted(marking, "a final marking", 0) if entry[1]])
        return self

    def build(self) -> Net:
        """The net so far."""
        return Net("built", self._name, json.dumps(self._draft), list(self._silent), list(self._finals))

    def _weighted(self, weights: Weights, what: str, least: int) -> list[tuple[int, int]]:
        places = [weights] if isinstance(weights, str) else weights
        pairs = list(places.items() if isinstance(places, Mapping) else ((place, 1) for place in places))
        for place, _ in pairs:
            if place not in self._places:
                raise Error(f"there is no place {place!r} yet")
        return [(self._places[place], _count(weight, what, least)) for place, weight in pairs]
