"""Name each signal asset, put it on its link and work out which way it faces."""

from railuse.engine.work import Work
from railuse.stages.signalling.referencing import locate, locate_pins, point_column
from railuse.stages.signalling.tables import SIGNALS


def build(work: Work) -> None:
    assets = work.arrow("SELECT asset_row AS ref, NULL::VARCHAR AS link_id, * FROM signal_names")
    work.bind(located_assets=locate(work, assets))
    locate_pins(work)
    table = work.arrow("FROM signal_faces")
    geometry = point_column(table["easting_m"].to_numpy(), table["northing_m"].to_numpy())
    work.write(SIGNALS, table.append_column("geometry", geometry))

    # The berths' too, since every run repeats this stage's notes, and a survey's belong to one day.
    doubts = work.rows("SELECT kind, name, problem FROM doubtful_pins")
    work.notes += [f"The override for {kind} {name} {problem}." for kind, name, problem in doubts]
    if geometry.null_count == len(geometry):
        work.notes.append("No signal could be placed: berths are placed from SMART.")
    work.counts["signals placed"] = len(geometry) - geometry.null_count
    work.counts["signals unplaced"] = geometry.null_count
