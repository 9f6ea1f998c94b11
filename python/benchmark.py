"""The Python half of `cargo xtask bench python`: it times each case that comes on standard input."""

import json
import sys
import time
from functools import lru_cache

import pnslice

read = lru_cache(maxsize=1)(pnslice.read)

for line in sys.stdin:
    path, places, algorithm, rounds = json.loads(line)
    net, best = read(path), float("inf")
    for _ in range(rounds):
        started = time.perf_counter()
        result = net.slice(places, algorithm, threads=1)
        kept = (result.places, result.transitions, result.witness)
        best = min(best, time.perf_counter() - started)
    print(json.dumps([best, len(kept[0])]), flush=True)
