"""Sum the day's traversals by link."""

from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.stages.utilisation.tables import LINK_USE


def build(work: Work) -> None:
    work.bind(**work.records("FROM known_feeds")[0])
    write_decoded(
        work,
        LINK_USE,
        "FROM link_use",
        link="SELECT link_id FROM links ORDER BY link",
        service="SELECT DISTINCT ON (service) operator, train_class FROM train_outcomes ORDER BY service",
    )
