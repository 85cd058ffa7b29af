"""The daily stages' compiled loops with the types that they are called with, so they can be compiled early.

`python -m railuse.stages.kernels SHARE` puts some in Numba's cache. A wrong type here costs only time.
"""

import sys
from typing import Any

import numpy as np
from numba import typeof

from railuse.stages.capacity import compression, stairways
from railuse.stages.network import search, wayfinding
from railuse.stages.network.graph import Graph
from railuse.stages.prediction import ways
from railuse.stages.routing import actual


def arrays(types: str) -> list[np.ndarray]:
    return [np.empty(0, name) for name in types.split()]


PLACES = search.Places(*arrays("i8 i8 f8 f8 i4 f8 f8 f8"))
STAIRWAYS, STEPS = stairways.room_for(1), compression.Steps(*arrays("i4 i4 i4 f4 f4"))
# Two shares that take about as long as each other.
SHARES: tuple[dict[Any, list[Any]], ...] = (
    {
        search.find_path: [
            Graph(*arrays("f8 f8 i4 i4 f8 f8 i8 i8")),
            PLACES,
            search.Routes(*arrays("i8 i8")),
            search.Waypoints(*arrays("i8 f8 f8 f8 f8 i8 ? i8 i8 ?")),
            search.Scratch(*arrays("f8 i8 i8 i8 i8 ?")),
        ],
    },
    {
        ways.most_likely: [*arrays("?"), *np.empty((2, 1, 1), "i8"), *arrays("i8 i8 u8 u8")],
        wayfinding.locate: [PLACES, *arrays("i8 f8 f8 i8 i8 i8 f8 f8 f8")],
        actual.merge: arrays("i8 i8 f8 ? ? ? i8 i8 f8 ? ?"),
        stairways.add_steps: [
            stairways.Runs(*arrays("i8 f4 f8 f8 ? ?")),
            stairways.Trains(*arrays("f8 i8 f4 i4")),
            stairways.Traversals(*arrays("i4 i4 ? f4 f4 f4")),
            stairways.Checkpoints(*arrays("i8 f8 i4 i8 f8 i4")),
            stairways.Rules(*[0.0] * 6),
            stairways.Progress(*arrays("i8 i8 i8 i8 f8 f8 f8 f8 f8 f8")),
            STAIRWAYS,
        ],
        compression.copy_steps: [STAIRWAYS, *arrays("i8"), STEPS],
        compression.compress: [STEPS, *arrays("i8 i8 i8"), 0],
    },
)


def signature(arguments: list[Any]) -> tuple[Any, ...]:
    return tuple(map(typeof, arguments))


if __name__ == "__main__":
    for kernel, arguments in SHARES[int(sys.argv[1])].items():
        kernel.compile(signature(arguments))
