"""Planning rules given on the command line, in place of those from the inbox."""

import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from railuse.errors import RailuseError
from railuse.feeds.files.inbox import InboxFile, storable
from railuse.feeds.tables import PLANNING_RULES
from railuse.lake.database import connect
from railuse.settings import load_settings


def read_rules(path: Path) -> pa.Table:
    """The file is read just as it would be from an inbox."""
    from railuse.feeds.reader import read_file

    file, settings = InboxFile(path, storable(path)), load_settings().feeds
    with (
        connect(threads=1) as db,
        tempfile.TemporaryDirectory() as scratch,
        read_file(file, file.digest(), db, settings, "", Path(scratch)) as (outcome, staged),
    ):
        if outcome.errors:
            raise RailuseError(f"{file.name}{outcome.errors[0]}.")
        if len(parts := outcome.parts.get(PLANNING_RULES.name, [])) != 1:
            raise RailuseError(
                f"{file.name}: expected one list of planning rules, with the headings from_tiploc, "
                "to_tiploc, and minimum_s or headway_s."
            )
        return pq.read_table(staged[parts[0]])
