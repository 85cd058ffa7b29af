"""Sum the day's traversals by link."""

from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.stages.trains.tables import HAS_TRUST
from railuse.stages.utilisation.tables import LINK_USE

RUNNING_DATA = "SELECT count(*) > 0 FROM trains WHERE status NOT IN ('planned', 'as_required')"
KNOWN = {
    "running": RUNNING_DATA,
    "has_plan": "SELECT count(*) > 0 FROM trains WHERE source <> 'unplanned'",
    "has_trust": HAS_TRUST,
}


def build(work: Work) -> None:
    work.bind(**{name: work.value(select) for name, select in KNOWN.items()})
    write_decoded(
        work,
        LINK_USE,
        "FROM link_use",
        link="SELECT link_id FROM links ORDER BY link",
        service="SELECT DISTINCT ON (service) operator, train_class FROM train_fates ORDER BY service",
    )
