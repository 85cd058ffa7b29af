"""The report's section on how far its data can be trusted."""

from railuse.engine.workspace import Workspace
from railuse.pages.page import Section
from railuse.studies.report.evidence import Evidence, unknown
from railuse.studies.report.parts import Subject, table_of

# The query, what its rows are, and whether it needs TD.
CHECKS = (
    (
        "matching_by_day",
        "Steps matched to trains, and how well each day's paths were predicted from earlier days:",
        True,
    ),
    ("berth_methods", "How the berths were placed on the track:", True),
    ("longest_gaps", "The longest gaps in the feeds. Counts under a gap may be short:", False),
    ("check_warnings", "Falls in volume or match rate against like days:", False),
    (
        "doubtful_places",
        "Timing points with no position, or a wrong one. A `location` override mends each:",
        False,
    ),
)


def data_quality(work: Workspace, known: Evidence) -> Subject:
    parts = []
    for query, caption, needs_td in CHECKS:
        if (known.td_days or not needs_td) and (rows := work.records(f"FROM {query}")):
            parts += [caption, table_of(rows)]
    if not known.td_days:
        parts.append(unknown("How well paths match the signalling", "these days have no TD"))
    return Subject(Section("Data quality", parts))
