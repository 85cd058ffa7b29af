"""One train's planned, predicted and actual running."""

from datetime import date
from pathlib import Path

from railuse.engine.workspace import Workspace, open_workspace
from railuse.errors import say
from railuse.lake.store import Lake
from railuse.pages.grids import grid
from railuse.pages.page import Section, write_page
from railuse.pages.terminal import laid_out
from railuse.studies.days import read_days
from railuse.studies.outputs import file_name
from railuse.studies.train.figures import train_graph, train_map
from railuse.studies.train.graphs import TRAIN
from railuse.studies.train.search import find_train


def what_is_unknown(work: Workspace) -> list[str]:
    select = "SELECT source, status, trust_id, hour_uncertain FROM trains WHERE train_id = $train_id"
    source, status, trust_id, hour_uncertain = work.rows(select)[0]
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
    judged = read_days(lake, TRAIN.inputs, [day], keep_all=True)
    say(*judged.notes)
    with open_workspace(lake, TRAIN, judged.used) as work:
        train_id, description = find_train(work, code, day)
        work.bind(train_id=train_id)
        parts = {
            "Timing points": grid(work.records("FROM train_timings"), "It has no timing points."),
            "Steps": grid(work.records("FROM train_moves"), "No steps were predicted or reported."),
        }
        unknown = what_is_unknown(work)
        figures = {"Map": train_map(work), "Time and distance": train_graph(work)}
    say(f"{train_id}  {description}", *unknown, "")
    for title, part in parts.items():
        say(*([part] if isinstance(part, str) else [title, *laid_out(part.headings, part.rows)]), "")
    file = file or Path("data/trains", f"{file_name(train_id)}.html")
    sections = [Section(title, [part]) for title, part in (figures | parts).items()]
    subtitle = f"{train_id} on {day}. Times are on the UK clock."
    write_page(file, description, sections, subtitle, [*judged.notes, *unknown])
    say(f"Map and graph: {file}")
