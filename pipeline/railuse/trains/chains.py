"""Follow links between steps, or between stints, to the chains that they form."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from railuse.work import Work

MOST_IN_A_SECOND = 8


def chains(size: int, links: dict[str, np.ndarray]) -> np.ndarray:
    """A number for each of `size` things, shared by those that are linked."""
    graph = coo_array((np.ones(len(links["later"]), bool), (links["earlier"], links["later"])), (size, size))
    return connected_components(graph, directed=False)[1]


def loose_ends(size: int, linked: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.bincount(linked, minlength=size) == 0)


def without_rings(size: int, links: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Steps in one second that come back to their first berth have no order, so each is left on its own."""
    chain = chains(size, links)
    has_start = np.zeros(size, bool)
    has_start[chain[loose_ends(size, links["later"])]] = True
    keep = has_start[chain[links["later"]]]
    return {name: column[keep] for name, column in links.items()}


def turns(size: int, links: dict[str, np.ndarray]) -> np.ndarray:
    """Each step's place among those of its stint in the same second: TD has no sequence number."""
    earlier, later = (links[end][links["same_second"]] for end in ("earlier", "later"))
    turn = np.zeros(size, np.int32)
    for _ in range(MOST_IN_A_SECOND):
        turn[later] = turn[earlier] + 1
    return turn


def load_stints(work: Work) -> None:
    """From `steps` and `step_links`, make `step_stints` and `stint_ends`."""
    size = work.value("SELECT count(*) FROM steps")
    links = without_rings(size, work.arrays("FROM step_links"))
    stint = chains(size, links)
    work.load("step_stints", {"step": np.arange(size), "stint": stint, "turn": turns(size, links)})

    steps = np.bincount(stint)
    ends = {}
    for name, linked in (("first_step", links["later"]), ("last_step", links["earlier"])):
        loose = loose_ends(size, linked)
        ends[name] = np.zeros(len(steps), np.int64)
        ends[name][stint[loose]] = loose
    work.load("stint_ends", {"stint": np.arange(len(steps)), "steps": steps} | ends)


def load_runs(work: Work) -> None:
    """From `stints` and `stint_links`, make `stint_chains`."""
    size = work.value("SELECT count(*) FROM stints")
    work.load(
        "stint_chains", {"stint": np.arange(size), "chain": chains(size, work.arrays("FROM stint_links"))}
    )
