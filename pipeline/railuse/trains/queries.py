"""Run this package's queries."""

from typing import Any

from railuse.lake.database import query_text
from railuse.work import Work


def tables(work: Work, *queries: str, **parameters: Any) -> None:
    for query in queries:
        work.run(f"trains/{query}", **parameters)


def view(work: Work, query: str) -> None:
    """For a cheap query with no parameters: each reader then pays only for the rows and columns it wants."""
    work.db.execute(f"CREATE TEMP VIEW {query} AS\n{query_text(f'trains/{query}')}")
