#!/usr/bin/env python3
"""The paper's maximal slicer, in Python."""

from pnslice_plugin import Answer, Net, Request, serve, slicer


def backward(net: Net, criterion: set[int], allowed: set[int]) -> tuple[set[int], set[int]]:
    """The nodes with a path to the criterion through the allowed transitions."""
    places, transitions, pending = set(criterion), set(), list(criterion)
    while pending:
        for transition in allowed.intersection(net.producers[pending.pop()]):
            transitions.add(transition)
            pending += net.inputs[transition].keys() - places
            places.update(net.inputs[transition])
    return places, transitions


@slicer("python_maximal", promises=["maximal", "deterministic"])
def maximal(request: Request) -> Answer:
    """every way to put tokens in the criterion"""
    net, criterion = request.net, set(request.criterion)
    upstream, waiting = backward(net, criterion, set(net.transitions))
    reached = {place for place in upstream if net.tokens[place]}
    fired: set[int] = set()
    if any(net.is_enabled(transition) for transition in waiting):
        while ready := {it for it in waiting - fired if net.inputs[it].keys() <= reached}:
            fired |= ready
            reached.update(place for it in ready for place in net.outputs[it])
    return Answer(*backward(net, criterion & reached, fired))


if __name__ == "__main__":
    serve()
