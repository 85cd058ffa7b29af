"""The report's section on how far its data can be trusted."""

from railuse.engine.workspace import Workspace
from railuse.studies.report.evidence import Evidence, unknown
from railuse.studies.report.parts import Subject, table_of

CAPTIONS = {
    "matching_by_day": (
        "Steps matched to trains, and how well each day's paths were predicted from earlier days:"
    ),
    "berth_methods": "How the berths were placed on the track:",
    "longest_gaps": "The longest gaps in the feeds. Counts under a gap may be short:",
    "check_warnings": "Falls in volume or match rate against like days:",
    "doubtful_places": "Timing points with no position, or a wrong one. A `location` override mends each:",
}
NEED_TD = ("matching_by_day", "berth_methods")


def data_quality(work: Workspace, known: Evidence) -> Subject:
    parts = []
    for query, caption in CAPTIONS.items():
        if (known.td_days or query not in NEED_TD) and (rows := work.records(f"FROM {query}")):
            parts += [caption, table_of(rows)]
    if not known.td_days:
        parts.append(unknown("How well paths match the signalling", "these days have no TD"))
    return Subject("Data quality", parts)
