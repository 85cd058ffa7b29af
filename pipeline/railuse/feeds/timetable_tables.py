"""The tables that timetable extracts and VSTP messages are parsed into."""

from railuse.lake.schema import Table

TABLES: tuple[Table, ...] = ()
