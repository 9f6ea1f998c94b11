"""Write a slicer for pnslice in Python.

Decorate a function with `slicer`, call `serve`, and give the script to `pnslice --plugin`. This
module speaks version 1 of the protocol. It needs only Python 3.9, so a copy beside a script will do.
"""

from __future__ import annotations

import json
import math
import os
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TextIO

__all__ = ["Answer", "Net", "Request", "Stopped", "serve", "slicer"]


class Net:
    """A net. Places and transitions are numbers from 0, and each list has an entry for each.

    `inputs`, `outputs` and `inhibitors` give a transition's places with their weights, and `resets`
    the places that it empties. `producers` and `consumers` give a place's transitions.
    """

    def __init__(self, places: Sequence[Mapping[str, Any]], transitions: Sequence[Mapping[str, Any]]) -> None:
        self.places = range(len(places))
        self.transitions = range(len(transitions))
        self.place_ids: list[str] = [place["id"] for place in places]
        self.transition_ids: list[str] = [transition["id"] for transition in transitions]
        self.tokens: list[int] = [place["tokens"] for place in places]
        self.capacities: list[int | None] = [place["capacity"] for place in places]
        self.inputs: list[dict[int, int]] = [dict(each["inputs"]) for each in transitions]
        self.outputs: list[dict[int, int]] = [dict(each["outputs"]) for each in transitions]
        self.inhibitors: list[dict[int, int]] = [dict(each["inhibitors"]) for each in transitions]
        self.resets: list[list[int]] = [each["resets"] for each in transitions]
        self.producers = self._by_place(self.outputs)
        self.consumers = self._by_place(self.inputs)

    def _by_place(self, arcs: Sequence[Mapping[int, int]]) -> list[dict[int, int]]:
        found: list[dict[int, int]] = [{} for _ in self.places]
        for transition, weights in enumerate(arcs):
            for place, weight in weights.items():
                found[place][transition] = weight
        return found

    def is_enabled(self, transition: int, marking: Sequence[int] | None = None) -> bool:
        """Whether a transition can fire at a marking, by default the initial one."""
        tokens = self.tokens if marking is None else marking
        limited = ((place, self.capacities[place]) for place in self.outputs[transition])
        return (
            all(tokens[place] >= weight for place, weight in self.inputs[transition].items())
            and all(tokens[place] < weight for place, weight in self.inhibitors[transition].items())
            and all(most is None or self._after(transition, place, tokens) <= most for place, most in limited)
        )

    def fire(self, transition: int, marking: Sequence[int]) -> tuple[int, ...]:
        """The marking after a transition that is enabled."""
        after = list(marking)
        for place in {*self.inputs[transition], *self.resets[transition], *self.outputs[transition]}:
            after[place] = self._after(transition, place, marking)
        return tuple(after)

    def _after(self, transition: int, place: int, marking: Sequence[int]) -> int:
        left = marking[place] - self.inputs[transition].get(place, 0)
        return (0 if place in self.resets[transition] else left) + self.outputs[transition].get(place, 0)


class Stopped(Exception):  # noqa: N818
    """The time is up, or the user has cancelled. Uncaught, it makes the answer `unknown`."""


@dataclass(frozen=True)
class Request:
    """One question. It has a `sequence` or a `goal` only for a slicer that declares those."""

    net: Net
    criterion: list[int]
    sequence: list[int] | None = None
    goal: dict[str, Any] | None = None
    options: dict[str, str] = field(default_factory=dict)
    deadline: float = float("inf")
    """By the clock of `time.monotonic`."""
    cancelled: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        """Raises `Stopped` once the work should end. Call it now and then in a long loop."""
        if self.cancelled.is_set():
            raise Stopped("cancelled")
        if time.monotonic() > self.deadline:
            raise Stopped("out of time")

    def progress(self, text: str) -> None:
        """Tells the user how far the work is, in one line."""
        _say(type="progress", text=text)


@dataclass(frozen=True)
class Answer:
    """The nodes of a slice. Without any it says that there is none, as the status `no_slice` does."""

    places: Iterable[int] = ()
    transitions: Iterable[int] = ()
    witness: Sequence[int] | None = None
    optimal: bool | None = None
    lower_bound: int | None = None
    status: Literal["ok", "no_slice", "unknown", "unsupported", "failed"] = "ok"
    reason: str = ""
    statistics: Mapping[str, object] = field(default_factory=dict)


Slicer = Callable[[Request], Answer]
_slicers: dict[str, tuple[Slicer, dict[str, object]]] = {}


def slicer(
    name: str,
    *,
    title: str | None = None,
    version: str = "",
    citation: str = "",
    promises: Iterable[str] = (),
    features: Iterable[str] = (),
    needs: Iterable[str] = (),
    options: Mapping[str, object] | None = None,
) -> Callable[[Slicer], Slicer]:
    """Offers a function as a slicer. The first line of its docstring says what it keeps.

    Args:
        name: What `-a` calls it: letters, digits, `_` and `-`.
        promises: What `check-plugin` holds it to, such as `maximal`, `safety` or `deterministic`.
        features: Which of `inhibitor`, `reset`, `capacity` and `goals` it handles.
        needs: `sequence`, if it slices a run.
        options: The keys that `--set` takes, with their defaults. The slicer gets the values as text.
    """

    def offer(function: Slicer) -> Slicer:
        about: dict[str, object] = {
            "name": name,
            "title": title,
            "version": version,
            "citation": citation,
            "summary": (function.__doc__ or "").strip().partition("\n")[0],
            "promises": list(promises),
            "features": list(features),
            "needs": list(needs),
            "options": [{"key": key, "default": _spelled(value)} for key, value in (options or {}).items()],
        }
        _slicers[name] = (function, about)
        return function

    return offer


def serve() -> None:
    """Answers pnslice until that ends."""
    if _output is None:
        sys.exit(f"This is a slicer for pnslice. Run: pnslice --plugin {sys.argv[0]} NET CRITERION")
    messages: queue.SimpleQueue[tuple[dict[str, Any], threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(messages,), daemon=True).start()
    net = Net([], [])
    while True:
        message, cancelled = messages.get()
        if message["type"] == "hello":
            algorithms = [about for _, about in _slicers.values()]
            _say(type="hello", protocol="pnslice-slicer", version=1, algorithms=algorithms)
        elif message["type"] == "net":
            net = Net(message["places"], message["transitions"])
        elif message["type"] == "slice":
            _say(type="answer", id=message["id"], **_answer(net, message, cancelled))


def _listen(messages: queue.SimpleQueue[tuple[dict[str, Any], threading.Event]]) -> None:
    """Reads on while a slicer works, so that it can be cancelled."""
    cancelled = threading.Event()
    try:
        with open(0, "rb", closefd=False) as lines:
            for message in map(json.loads, lines):
                if message["type"] == "cancel":
                    cancelled.set()
                else:
                    cancelled = threading.Event()
                    messages.put((message, cancelled))
    except Exception:  # noqa: BLE001
        traceback.print_exc()
    # The host is gone, and the main thread may be stuck in a slicer.
    os._exit(0)


def _answer(net: Net, message: Mapping[str, Any], cancelled: threading.Event) -> dict[str, object]:
    started = time.monotonic()
    asked = {key: message[key] for key in ("criterion", "sequence", "goal", "options")}
    request = Request(net, **asked, deadline=started + message["seconds"], cancelled=cancelled)
    try:
        answer = _slicers[message["algorithm"]][0](request)
        if not isinstance(answer, Answer):
            kind = "nothing" if answer is None else f"a {type(answer).__name__}"
            return {"status": "failed", "reason": f"it returned {kind}, not an Answer"}
        nodes = {"places": _listed(answer.places, once=True), "transitions": _listed(answer.transitions, once=True)}
        witness = _listed(answer.witness, once=False)
        figures = {str(key): _figure(value) for key, value in answer.statistics.items()}
        seconds = time.monotonic() - started
        return {**vars(answer), **nodes, "witness": witness, "statistics": figures, "seconds": seconds}
    except Stopped as stop:
        return {"status": "unknown", "reason": str(stop)}
    except MemoryError:
        return {"status": "unknown", "reason": "out of memory"}
    except Exception as error:  # noqa: BLE001
        traceback.print_exc()
        frames = traceback.extract_tb(error.__traceback__)
        where = ([frame for frame in frames if frame.filename != __file__] or frames)[-1]
        return {"status": "failed", "reason": f"{error!r} in line {where.lineno} of {where.name}"}


def _listed(nodes: object, *, once: bool) -> object:
    """Nodes as a list. What is no list of nodes goes as it is, and pnslice says what is wrong with it."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        return nodes
    items = list(nodes)
    return list(dict.fromkeys(items)) if once and all(isinstance(item, Hashable) for item in items) else items


def _figure(value: object) -> object:
    """JSON has no infinity, so that goes as text, as all does that is no number."""
    is_number = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_number else str(value)


def _spelled(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _say(**message: object) -> None:
    if _output is not None:
        # NumPy's numbers are no JSON.
        line = json.dumps(message, default=lambda value: getattr(value, "tolist", value.__str__)())
        with _saying:
            _output.write(line + "\n")
            _output.flush()


def _take_output() -> TextIO | None:
    """Moves the protocol off standard output, so that a slicer may print."""
    if os.environ.get("PNSLICE_IN_PLUGIN") != "1":
        return None
    # A process that the slicer starts is no plugin itself.
    os.environ["PNSLICE_IN_PLUGIN"] = "0"
    output = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return output


_output = _take_output()
_saying = threading.Lock()
