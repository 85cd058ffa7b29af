"""Turn compressed times into shares of an hour and of a day, taking tracks in doubt together."""

import pyarrow as pa

from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.stages.capacity.tables import CAPACITY


def load_rates(work: Work) -> None:
    elr = work.column("SELECT DISTINCT elr FROM used_links")
    hourly, daily = zip(*map(work.settings.capacity.rates, elr.to_pylist()), strict=True)
    work.load("line_rates", {"elr": elr, "hourly_rate": hourly, "daily_rate": daily})


def judge(work: Work, compressed: pa.Table) -> None:
    work.load("compressed", compressed)
    load_rates(work)
    for query in ("doubtful_links", "shared_tracks", "judged", "section_rates", "capacity_days"):
        work.run(f"capacity/{query}")
    work.view("capacity/capacity", peak_hours=list(work.settings.capacity.peak_hours))
    write_decoded(
        work,
        CAPACITY,
        "FROM capacity",
        section="SELECT * EXCLUDE (section, link_ids) FROM capacity_sections ORDER BY section",
    )
