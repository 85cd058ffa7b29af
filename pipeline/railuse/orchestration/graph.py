"""The shape of a day's tasks: which stage waits for which, and the subject that each belongs to."""

import networkx as nx

from railuse.engine.stage import Stage
from railuse.stages.catalogue import DAY_STAGES, PRODUCERS, STAGES
from railuse.stages.prediction.stages import PREDICTION

# The groups of the graph, and the stages in each.
SUBJECTS = {
    "Trains and paths": (
        "trains",
        "timing_points",
        "history",
        "prediction",
        "evaluation",
        "routing",
        "pairing",
        "workings",
    ),
    "Use and capacity": ("utilisation", "corridors", "platforms", "capacity"),
    "Delays": ("section_delays", "delay_causes"),
}


def subject_of(stage: Stage) -> str | None:
    return next((subject for subject, stages in SUBJECTS.items() if stage.name in stages), None)


def day_edges() -> list[tuple[str, str]]:
    """Pairs of task ids from `network` to `report`, with none that the others imply."""
    reads = nx.DiGraph(
        (producer, stage)
        for stage in STAGES
        for source in stage.inputs
        if (producer := PRODUCERS.get(source.table.name)) and STAGES.index(producer) < STAGES.index(stage)
    )
    # It builds or waits for the earlier days' partitions themselves, so no run depends on another run.
    tasks = nx.DiGraph([("network", "earlier_days"), ("earlier_days", PREDICTION.name)])
    for stage in DAY_STAGES:
        nx.add_path(tasks, ["network", stage.name, "report"])
        before = nx.ancestors(reads, stage) if stage in reads else ()
        tasks.add_edges_from((each.name, stage.name) for each in before if each in DAY_STAGES)
    return sorted(nx.transitive_reduction(tasks).edges)
