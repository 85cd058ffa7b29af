"""The recordings of TD and TRUST as the stages read them, and the earlier days that have one."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, timedelta

from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.schema import Table
from railuse.lake.store import Lake

RUNNING_FEEDS = {"TD": TD_MESSAGES, "TRUST": TRUST_MESSAGES}
# The bulk of each feed is read with the repeats from overlapping dumps, which are cheaper to drop later on.
TD_WITH_REPEATS = replace(TD_MESSAGES, overlapping=False)
TRUST_WITH_REPEATS = replace(TRUST_MESSAGES, overlapping=False)


def recorded_before(
    lake: Lake, day: date, days: int, feeds: Collection[Table] = RUNNING_FEEDS.values()
) -> list[date]:
    """Of that many days before `day`, those that have any of the feeds, oldest first."""
    window = (day - timedelta(back) for back in range(days, 0, -1))
    return [each for each in window if any(lake.keys(feed, each) for feed in feeds)]


def with_eve(lake: Lake, settings: object, day: date) -> list[date]:
    """The last trains of the day before are still running after midnight, if a feed was recorded then."""
    return [*recorded_before(lake, day, 1), day]
