"""Set a day against like days. A fall only warns, since a strike day is still a day to publish."""

import numpy as np
import pyarrow as pa

from railuse.engine.work import Work

COUNTED = {"td": "CA", "trust": "0003"}  # steps and movements
WARNINGS = {
    "td_steps": "Far fewer TD steps than on like days: see day_checks.",
    "trust_movements": "Far fewer TRUST movements than on like days: see day_checks.",
    "matched_pct": "A smaller share of steps matched to trains than on like days: see day_checks.",
}


def count_volumes(work: Work) -> None:
    """A missing feed has no row. Sorting hashes drops the repeats several times faster than DISTINCT does."""
    volumes = {}
    for feed, kind in COUNTED.items():
        select = f"SELECT hash(*COLUMNS(*)) AS message FROM {feed}_messages WHERE msg_type = '{kind}'"
        if len(messages := work.arrays(select)["message"]):
            messages.sort()
            volumes[feed] = 1 + np.count_nonzero(messages[1:] != messages[:-1])
    work.load("feed_volumes", {"feed": pa.array(volumes, pa.string()), "messages": list(volumes.values())})


def compare(work: Work) -> None:
    work.run("checks/day_checks", **work.settings.checks.model_dump())
    fallen = work.arrays("SELECT measure FROM day_checks WHERE warning ORDER BY measure")["measure"]
    work.notes += [WARNINGS[measure] for measure in fallen]
