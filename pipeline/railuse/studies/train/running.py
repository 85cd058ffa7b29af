"""One train's planned, predicted and actual running."""

import re
from datetime import date
from pathlib import Path

from railuse.errors import say
from railuse.lake.database import Connection, connect_lake
from railuse.lake.store import Lake
from railuse.pages.grids import grid, known_columns
from railuse.pages.page import Section, write_page
from railuse.pages.terminal import laid_out
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.prediction.tables import PREDICTED_STEPS
from railuse.stages.routing.tables import PATH_POINTS, TRAIN_PATHS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAIN_STEPS, TRAINS
from railuse.studies.days import read_days
from railuse.studies.train.figures import train_graph, train_map
from railuse.studies.train.search import find_train

READS = (TRAINS, TRAIN_CALLS, TRAIN_STEPS, PREDICTED_STEPS, TRAIN_PATHS, PATH_POINTS, LOCATIONS, TRACK_LINKS)


def what_is_unknown(db: Connection, train_id: str) -> list[str]:
    select = "SELECT source, status, trust_id, hour_uncertain FROM trains WHERE train_id = ?"
    source, status, trust_id, hour_uncertain = db.execute(select, [train_id]).fetchall()[0]
    if source == "unplanned":
        return [
            f"Seen by {'TRUST' if trust_id else 'TD alone'}: with no schedule it has no plan or lateness."
        ]
    if hour_uncertain:
        return [
            "Its lateness is unknown: it starts in the hour that October repeats, and nothing says which."
        ]
    if status == "planned":
        return ["Neither TD nor TRUST was being recorded while it was due, so its running is unknown."]
    return ["No feed reports it, so its running is unknown."] if status == "no_report" else []


def show_train(lake: Lake, code: str, day: date, file: Path | None) -> None:
    judged = read_days(lake, READS, [day], keep_all=True)
    say(*judged.notes)
    with connect_lake(lake, READS, judged.used) as db:
        train_id, description = find_train(db, code, day)
        timings = grid(db, "train/train_timings", "It has no timing points.", train_id=train_id)
        moves = grid(db, "train/train_moves", "No steps were predicted or reported.", train_id=train_id)
        parts = {"Timing points": known_columns(timings), "Steps": known_columns(moves)}
        unknown = what_is_unknown(db, train_id)
        figures = {"Map": train_map(db, train_id), "Time and distance": train_graph(db, train_id)}
    say(f"{train_id}  {description}", *unknown, "")
    for title, part in parts.items():
        say(*([part] if isinstance(part, str) else [title, *laid_out(part.headings, part.rows)]), "")
    file = file or Path("data/trains", re.sub(r"[^\w-]", "_", train_id) + ".html")
    sections = [Section(title, [part]) for title, part in (figures | parts).items()]
    write_page(
        file,
        description,
        sections,
        f"{train_id} on {day}. Times are on the UK clock.",
        [*judged.notes, *unknown],
    )
    say(f"Map and graph: {file}")
