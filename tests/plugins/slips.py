"""Slicers that each have one slip that an author could make, and the same slicers without it.

The name of each slicer with a slip starts with the promise that it breaks.
"""

from collections import deque

from pnslice_plugin import Answer, serve, slicer

EXTENDED = ["inhibitor", "reset", "capacity"]


def effect(net, transition, place):
    return net.outputs[transition].get(place, 0) - net.inputs[transition].get(place, 0)


def raisers(net, place):
    return [it for it in net.producers[place] if effect(net, it, place) > 0]


def changers(net, place):
    return [it for it in {*net.producers[place], *net.consumers[place]} if effect(net, it, place)]


def guards(net, transition):
    full = [place for place in net.outputs[transition] if net.capacities[place] is not None]
    return {*net.inputs[transition], *net.inhibitors[transition], *full}


def upstream(request, brings=raisers, *, starts=None, rounds=10**9):
    """The criterion, the transitions that each kept place `brings`, and their guards."""
    net = request.net
    places, transitions = set(request.criterion), set()
    layer = set(request.criterion if starts is None else starts)
    for _ in range(rounds):
        new = {it for place in layer for it in brings(net, place)} - transitions
        layer = {place for it in new for place in guards(net, it)} - places
        transitions |= new
        places |= layer
        if not layer:
            break
    return Answer(places, transitions)


def raisers_if(test):
    return lambda net, place: [it for it in raisers(net, place) if test(net, it, place)]


def with_drains(*, resets=True, inhibitors=True, capacities=True):
    """On an extended net, a place that can block by being full also brings what empties it."""

    def brings(net, place):
        blocks = (inhibitors and any(place in arcs for arcs in net.inhibitors)) or (
            capacities and net.capacities[place] is not None
        )
        clearing = [it for it in net.transitions if resets and place in net.resets[it]]
        return [*net.producers[place], *([*net.consumers[place], *clearing] if blocks else [])]

    return brings


def recursive(request):
    net, places, transitions = request.net, set(), set()

    def visit(place):
        places.add(place)
        for transition in raisers(net, place):
            transitions.add(transition)
            for guard in net.inputs[transition].keys() - places:
                visit(guard)

    for place in request.criterion:
        visit(place)
    return Answer(places, transitions)


def safety(request, brings=changers):
    return upstream(request, lambda net, place: (brings if place in request.criterion else raisers)(net, place))


def search(request, *, take=deque.popleft, depth=10**9, key=lambda marking: marking):
    net, start = request.net, tuple(request.net.tokens)
    seen, queue = {key(start)}, deque([(start, [])])
    while queue:
        if len(seen) > 300:
            return Answer(status="unknown", reason="too many markings")
        marking, run = take(queue)
        for step in (it for it in net.transitions if len(run) < depth and net.is_enabled(it, marking)):
            witness, after = [*run, step], net.fire(step, marking)
            raised = [place for place in request.criterion if effect(net, step, place) > 0]
            if raised:
                places = {min(raised)}.union(*(net.inputs[it] for it in witness))
                return Answer(places, witness, witness=witness, optimal=True)
            if key(after) not in seen:
                seen.add(key(after))
                queue.append((after, witness))
    return Answer()


SLICERS = {
    "maximal": {
        "right": upstream,
        "narrow_joins": lambda it: upstream(it, raisers_if(lambda net, t, _: len(net.inputs[t]) <= 3)),
        "narrow_forks": lambda it: upstream(it, raisers_if(lambda net, t, _: len(net.outputs[t]) <= 8)),
        "few_producers": lambda it: upstream(it, lambda net, place: raisers(net, place)[:8]),
        "shallow": lambda it: upstream(it, rounds=40),
        "bit_set": lambda it: upstream(it, raisers_if(lambda _, t, __: t < 64)),
        "short_weights": lambda it: upstream(it, raisers_if(lambda net, t, p: net.outputs[t][p] % 2**32 > 0)),
        "light_arcs": lambda it: upstream(it, raisers_if(lambda net, t, p: net.outputs[t][p] < 256)),
        "loops_only_read": lambda it: upstream(it, raisers_if(lambda net, t, p: p not in net.inputs[t])),
        "no_sources": lambda it: upstream(it, raisers_if(lambda net, t, _: net.inputs[t])),
        "stops_at_tokens": lambda it: upstream(it, raisers_if(lambda net, _, p: not net.tokens[p])),
        "first_place": lambda it: upstream(it, starts=it.criterion[:1]),
        "three_places": lambda it: upstream(it, starts=it.criterion[:3]),
        "nothing": lambda _: Answer(),
    },
    "maximal-extended": {
        "right": lambda it: upstream(it, with_drains()),
        "no_resets": lambda it: upstream(it, with_drains(resets=False)),
        "no_inhibitors": lambda it: upstream(it, with_drains(inhibitors=False)),
        "no_capacities": lambda it: upstream(it, with_drains(capacities=False)),
    },
    "safety": {
        "right": safety,
        "no_consumers": lambda it: safety(it, raisers),
        "narrow_joins": lambda it: upstream(it, lambda net, p: [t for t in changers(net, p) if len(net.inputs[t]) < 6]),
        "shallow": lambda it: upstream(it, changers, rounds=40),
    },
    "ctl": {"right": lambda it: upstream(it, changers), "no_rivals": safety},
    "shortest": {
        "right": search,
        "depth_first": lambda it: search(it, take=deque.pop),
        "bounded": lambda it: search(it, depth=25),
        "as_if_safe": lambda it: search(it, key=lambda marking: tuple(map(bool, marking))),
    },
}

for group, variants in SLICERS.items():
    promise, _, extended = group.partition("-")
    for slip, function in variants.items():
        name = f"right-{group}" if slip == "right" else f"{group}-{slip}"
        slicer(name, promises=[promise], features=EXTENDED if extended else [])(function)
slicer("failed-recursive", promises=["maximal"])(recursive)

if __name__ == "__main__":
    serve()
