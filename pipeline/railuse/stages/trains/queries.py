"""Run this package's queries."""

from typing import Any

from railuse.engine.work import Work


def tables(work: Work, folder: str, *queries: str, **parameters: Any) -> None:
    for query in queries:
        work.run(f"{folder}/{query}", **parameters)
