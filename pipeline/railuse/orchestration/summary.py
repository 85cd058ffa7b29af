"""The closing summary of a run: what was read, matched, set aside and written."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from railuse.engine.runner import Run, Stamp
from railuse.errors import printable
from railuse.stages.catalogue import STAGES

if TYPE_CHECKING:
    from railuse.feeds.ingest import Ingested

MOST_NOTES = 25


def block(title: str, counts: Mapping[str, int]) -> list[str]:
    lines = [f"{count:>14,}  {label}" for label, count in counts.items() if count]
    return [title, *lines] if lines else []


def set_aside(counts: Mapping[str, int]) -> dict[str, int]:
    return {label: count for label, count in counts.items() if "set aside" in label or "unmatched" in label}


def editions_in_use(editions: Mapping[str, str]) -> list[str]:
    lines = [f"  {table}: {files}" for table, files in sorted(editions.items())]
    return ["Editions in use", *lines] if lines else []


def when(days: list[str]) -> str:
    return (
        f" ({days[0]})"
        if len(days) == 1
        else f" ({len(days)} days, {min(days)} to {max(days)})"
        if days
        else ""
    )


def in_order(stamps: Iterable[Stamp]) -> list[Stamp]:
    """Builds that run side by side finish in any order."""
    names = [stage.name for stage in STAGES]
    return sorted(stamps, key=lambda stamp: (names.index(stamp.stage), stamp.service_date or ""))


def summary(run: Run, ingested: "Ingested", days: Sequence[date]) -> str:
    """Counts cover the days asked for, and not the earlier ones that were built to learn from."""
    asked = {None, *map(str, days)}
    counts: Counter[str] = Counter()
    rows: Counter[str] = Counter()
    for stamp in in_order(run.built):
        if stamp.service_date in asked:
            counts.update(stamp.counts)
            rows.update(stamp.rows)
    dated: defaultdict[str, list[str]] = defaultdict(list)
    for stamp in in_order(run.current.values()):
        for note in stamp.notes if stamp.service_date in asked else []:
            dated[note] += [stamp.service_date] if stamp.service_date else []
    notes = ingested.notes[:MOST_NOTES]
    if len(ingested.notes) > MOST_NOTES:
        notes.append(f"{len(ingested.notes) - MOST_NOTES:,} more notes on files: see source_files.")
    notes += [note + when(each) for note, each in dated.items()]

    aside = set_aside(counts)
    files = {f"{kind} files": count for kind, count in ingested.read.items()}
    lines = [
        *block(
            "Read",
            files
            | {"files unchanged": ingested.unchanged}
            | {f"rows of {table}": count for table, count in ingested.records.items()},
        ),
        *block("Matched", {label: count for label, count in counts.items() if label not in aside}),
        *block("Set aside", {**ingested.set_aside, **aside}),
        *block("Written, in rows", rows),
        *editions_in_use(ingested.editions),
        *(["Notes", *(f"  {note}" for note in notes)] if notes else []),
        f"Built {len(run.built):,} partitions in {run.lake.root}."
        if run.built
        else f"Nothing to do: {run.lake.root} is up to date.",
    ]
    return printable("\n".join(lines))
