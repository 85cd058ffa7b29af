"""Sum the time for which trains, and units between trains, stand in each platform."""

from railuse.engine.work import Work

SHORTEST_STOP_S = 30  # TRUST's whole minutes often give a stop no length
UNLINKED_S = 180  # to unload or load, when it is not known where the unit goes or comes from


def build(work: Work) -> None:
    for query in ("stands", "platform_use"):
        work.view(f"platforms/{query}", shortest_stop_s=SHORTEST_STOP_S, unlinked_s=UNLINKED_S)
