"""Set a day against like days. A fall only warns, since a strike day is still a day to publish."""

import numpy as np
import pyarrow as pa

from railuse.engine.work import Work
from railuse.stages.checks.tables import FEED_VOLUMES

COUNTED = {  # steps and movements
    "td": "td_messages WHERE msg_type = 'CA'",
    "trust": "trust_messages WHERE msg_type = '0003'",
}
WARNINGS = {
    "td_steps": "Far fewer TD steps than on like days: see day_checks.",
    "trust_movements": "Far fewer TRUST movements than on like days: see day_checks.",
    "matched_pct": "A smaller share of steps matched to trains than on like days: see day_checks.",
}


def count_volumes(work: Work) -> None:
    """A missing feed has no row. Sorting hashes drops the repeats several times faster than DISTINCT does."""
    volumes = {}
    for feed, rows in COUNTED.items():
        if len(messages := work.arrays(f"SELECT hash(*COLUMNS(*)) AS message FROM {rows}")["message"]):
            messages.sort()
            volumes[feed] = 1 + np.count_nonzero(messages[1:] != messages[:-1])
    work.write(FEED_VOLUMES, {"feed": pa.array(volumes, pa.string()), "messages": list(volumes.values())})


def compare(work: Work) -> None:
    fallen = work.arrays("SELECT measure FROM day_checks WHERE warning ORDER BY measure")["measure"]
    work.notes += [WARNINGS[measure] for measure in fallen]
