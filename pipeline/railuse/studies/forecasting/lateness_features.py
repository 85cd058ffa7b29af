"""The rows from which lateness is learned and forecast: each departure or pass, and a later timing point."""

from collections.abc import Iterator

import pyarrow as pa

from railuse.studies.forecasting.sources import Source


def feature_names(outlooks: pa.Table) -> list[str]:
    return outlooks.column_names[outlooks.column_names.index("horizon") :]


def outlooks(source: Source, share: float = 1.0) -> Iterator[pa.Table]:
    """A batch of days at a time, from a `share` of their departures and passes."""
    work, history = source.work, source.batches(source.history or source.days)
    source.gather("earlier_event_sums", (work.arrow("FROM event_sums", **days) for days in history))
    for days in source.batches(source.days):
        yield work.arrow("FROM outlooks", share=share, **days)
