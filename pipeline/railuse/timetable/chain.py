"""Which extracts make up the timetable on a day, and in what order they apply."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta


@dataclass(frozen=True)
class Extract:
    extract_id: int
    file: str
    format: str
    cut_time: datetime
    reference: str | None
    previous_reference: str | None
    service_date: date  # the first day on which it is current
    is_full: bool


@dataclass
class Chain:
    applied: list[Extract] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def in_order(extracts: list[Extract]) -> list[Extract]:
    """Oldest first. The length of a reference keeps JSON sequence numbers in numeric order."""
    return sorted(extracts, key=lambda e: (e.cut_time, len(e.reference or ""), e.reference or "", e.file))


def follows(update: Extract, last: Extract) -> bool:
    if update.reference == last.reference and update.service_date == last.service_date:
        return True  # another copy of the same update, or another operator's part of it
    if update.previous_reference == last.reference:
        return True
    # Network Rail letters its full extracts (DFROC2x) apart from its updates (DFROC1x): only dates link them.
    series = (last.reference or "")[:6], (update.previous_reference or "")[:6]
    next_day = update.service_date == last.service_date + timedelta(1)
    return last.is_full and series == ("DFROC2", "DFROC1") and next_day


def included_in(update: Extract, base: Extract) -> bool:
    """The full extract already holds this update's changes."""
    if update.previous_reference == base.reference:
        return update.cut_time < base.cut_time
    return update.service_date <= base.service_date or (
        update.format == "json" and update.reference == base.reference
    )


def extend(chain: Chain, fulls: list[Extract], updates: list[Extract]) -> None:
    """Add one format's extracts. Full ones with the same reference are copies, or operators' parts."""
    base = last = fulls[-1]
    chain.applied += [full for full in fulls if full.reference == base.reference]
    waiting = [update for update in updates if not included_in(update, base)]
    while following := [u for u in waiting if follows(u, last) and u.cut_time >= last.cut_time]:
        # References recur after 26 days, so an update cannot jump over an older one that did not fit.
        if following[0].service_date > waiting[0].service_date:
            break
        last = following[0]
        waiting.remove(last)
        chain.applied.append(last)
    if waiting:
        others = f", nor are the {len(waiting) - 1} after it" if waiting[1:] else ""
        chain.notes.append(
            f"Gap in the timetable updates: {waiting[0].file} follows {waiting[0].previous_reference}, but "
            f"the chain ends at {last.reference} in {last.file}. It is not applied{others}. "
            "Add the missing update or a newer full extract."
        )


def find_chain(extracts: list[Extract], day: date) -> Chain:
    """`extracts` holds the full extracts of one date, and the updates around them."""
    chain = Chain()
    fulls = in_order([e for e in extracts if e.is_full])
    updates = in_order([e for e in extracts if not e.is_full and e.service_date <= day])
    if not fulls:
        chain.notes.append("No full timetable extract: only VSTP and unplanned trains can be known.")
    elif fulls[0].service_date > day:
        chain.notes.append(
            f"No timetable extract is old enough, so the nearest later one is used: {fulls[0].file}."
        )
    # CIF goes last, to win where both formats hold a schedule: only it has activities and changes en route.
    for form in ("json", "cif"):
        bases = [full for full in fulls if full.format == form]
        own = [update for update in updates if update.format == form]
        if bases and bases[0].service_date <= day:
            extend(chain, bases, own)
            continue
        chain.applied += [full for full in bases if full.reference == bases[-1].reference]
        chain.notes += [
            f"The timetable update {update.file} has no full extract to apply to, and is not used."
            for update in own
            if not fulls or update.service_date != fulls[0].service_date
        ]
    chain.applied.sort(key=lambda extract: extract.service_date)
    return chain
