"""Decide what stays of each content that is no longer in an inbox."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from railuse.feeds.files.inbox import storable
from railuse.feeds.files.manifest import Entry, Manifest
from railuse.feeds.history.moves import follow_moves
from railuse.feeds.schedules.tables import FULL_EXTRACTS, UPDATE_EXTRACTS
from railuse.feeds.tables import REFERENCE_TABLES, USER_LISTS


def review(manifest: Manifest, present: set[str], roots: Sequence[str], scratch: Path) -> list[str]:
    """Apply what has happened in the inboxes, and say what left the lake. `present` are files' addresses."""
    present = present & set(manifest.entries)
    follow_moves(manifest, present, roots)
    held = {manifest.entries[address].digests[0] for address in present}
    for address, entry in manifest.entries.items():
        removed = address not in present and (entry.removed or address.startswith(tuple(roots)))
        # A content that is still in an inbox was only renamed, and nothing replaces it.
        own = [each for each in entry.digests if each not in held]
        digests = [entry.digests[0], *own] if address in present else own
        if digests[:1] != entry.digests[:1]:
            removed, entry.version = True, []
        if (removed, digests) != (entry.removed, entry.digests):
            manifest.declare()
            entry.removed, entry.digests = removed, digests
    drop_emptied(manifest, present)
    said = retire_lists(manifest)
    drop_emptied(manifest, present)
    for address, entry in manifest.entries.items():
        if not entry.settled and address in present:
            said += correct(manifest, address, entry, scratch)
        entry.settled = True
    drop_emptied(manifest, present)
    name_extracts(manifest, scratch)
    return said


def correct(manifest: Manifest, address: str, entry: Entry, scratch: Path) -> list[str]:
    new, *earlier = entry.digests
    earlier = [each for each in earlier if manifest.outcomes[each].pieces]
    if not earlier or not manifest.outcomes[new].sound:
        return []
    from railuse.feeds.history.corrections import Correction

    replaced = [text for old in earlier for text in Correction(manifest, old, new, scratch).replace()]
    shown = storable(address)
    if not replaced:
        return [f"{shown}: its new content replaces nothing, and what came before under this name stays"]
    stays = any(manifest.outcomes[old].pieces for old in earlier)
    return [f"{shown}: its new content replaced {', and '.join(replaced)}{'. The rest stays' * stays}"]


def retire_lists(manifest: Manifest) -> list[str]:
    """A list that has gone stays until the inboxes hold one of its kind that is not just a part.

    A user's own list goes when its file is removed, emptied or rewritten.
    """
    in_use = manifest.in_use()
    largest: Counter[str] = Counter()
    for digest in in_use:
        largest |= Counter(manifest.outcomes[digest].records)
    said = []
    for address, entry in manifest.entries.items():
        for digest in set(entry.digests) - in_use:
            outcome = manifest.outcomes[digest]
            for table in REFERENCE_TABLES:
                rows = outcome.records.get(table.name)
                if rows is not None and (table in USER_LISTS or 2 * largest[table.name] >= rows):
                    manifest.declare(outcome.parts.pop(table.name, []))
                    outcome.lose(table.name, rows)
                    which = "it gave" if entry.removed else "its earlier content gave"
                    ending = "withdrawn" if table in USER_LISTS else "replaced"
                    said.append(
                        f"{storable(address)}: the {rows:,} rows of {table.name} that {which} are {ending}"
                    )
    return sorted(said)


def drop_emptied(manifest: Manifest, present: set[str]) -> None:
    """A content that has gone is remembered only while the lake has rows from it."""
    for address, entry in list(manifest.entries.items()):
        current = entry.digests[:1] if address in present or not entry.removed else []
        digests = [each for each in entry.digests if each in current or manifest.outcomes[each].records]
        if digests != entry.digests or not digests:
            manifest.declare()
            entry.digests = digests
            if not digests:
                del manifest.entries[address]


def name_extracts(manifest: Manifest, scratch: Path) -> None:
    for digest, name in manifest.names().items():
        outcome = manifest.outcomes[digest]
        if outcome.name != name and outcome.has_rows_of([FULL_EXTRACTS, UPDATE_EXTRACTS]):
            from railuse.feeds.history.corrections import rename_extracts

            manifest.declare()
            rename_extracts(manifest, digest, name, scratch)
            outcome.name = name
