"""Bring the lake's parsed feeds up to date with the inboxes."""

from collections.abc import Callable
from dataclasses import dataclass, field

from railuse.lake.store import Lake
from railuse.settings import Settings


@dataclass
class Ingested:
    read: dict[str, int] = field(default_factory=dict)  # files parsed in this run, by kind
    unchanged: int = 0
    records: dict[str, int] = field(default_factory=dict)  # rows stored, by table
    set_aside: dict[str, int] = field(default_factory=dict)  # records, by reason
    notes: list[str] = field(default_factory=list)  # files skipped or left for next time
    errors: list[str] = field(default_factory=list)  # files refused: the file, the place and the cause


def ingest(lake: Lake, settings: Settings, on_file: Callable[[str], None] = lambda name: None) -> Ingested:
    raise NotImplementedError
