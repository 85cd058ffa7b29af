"""Follow inboxes and folders that have moved, so that a file keeps its history wherever it lies."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from railuse.feeds.files.manifest import Entry, Manifest

MOST_COPIES = 8  # of one file, that are each tried as where it came from

Move = tuple[str, str]  # the old folder and the new, each ending in a slash


def follow_moves(manifest: Manifest, present: set[str], roots: Sequence[str]) -> None:
    """Give the entries of a moved folder their new addresses. `roots` are the inboxes of this run."""
    entries = manifest.entries
    for old, new in shown_by_content(manifest, present) + shown_by_absence(manifest, present, roots):
        for address in [each for each in entries if each.startswith(old) and each not in present]:
            moved = new + address.removeprefix(old)
            root = next((each for each in roots if moved.startswith(each)), None)
            # Within an inbox, a file that is yet to come may still take the old address.
            if root is None or (moved not in present and address.startswith(tuple(roots))):
                continue
            manifest.declare()
            entry = entries.pop(address)
            target = entries.setdefault(moved, Entry(moved.removeprefix(root), entry.version, []))
            target.digests = list(dict.fromkeys(target.digests + entry.digests))
            target.settled = False


def shown_by_content(manifest: Manifest, present: set[str]) -> list[Move]:
    """Files have turned up unchanged in another folder. If the old one remains, they must be half of it."""
    absent = sorted(set(manifest.entries) - present)
    former = defaultdict(list)
    for address in absent:
        if manifest.outcomes[digest := manifest.entries[address].digests[0]].records:
            former[address.rpartition("/")[2], digest].append(address)
    votes = Counter(
        differing(old, address)
        for address, entry in manifest.entries.items()
        if address in present and not entry.settled
        for old in former[address.rpartition("/")[2], entry.digests[0]][:MOST_COPIES]
    )
    remaining = [address for address in absent if votes and may_remain(address, manifest.entries[address])]
    return [
        (old, new)
        for (old, new), count in votes.most_common()
        if 2 * count >= sum(address.startswith(old) for address in remaining)
    ]


def shown_by_absence(manifest: Manifest, present: set[str], roots: Sequence[str]) -> list[Move]:
    """An inbox has gone, and one that the lake has never read is given in its place."""
    inboxes: dict[str, dict[str, Entry]] = defaultdict(dict)
    for address, entry in manifest.entries.items():
        inboxes[address[: -len(entry.name)]][address] = entry
    unknown = [
        root
        for root in roots
        if all(address in present and not entry.settled for address, entry in inboxes[root].items())
    ]
    moves = []
    for old, entries in inboxes.items():
        if unknown and old not in roots and not any(map(may_remain, entries, entries.values())):
            shared = Counter({new: sum(new + e.name in present for e in entries.values()) for new in unknown})
            if shared.total() or len(unknown) == 1:
                moves.append((old, shared.most_common(1)[0][0]))
    return moves


def differing(old: str, new: str) -> Move:
    """Two addresses, less the folders and name that they end with."""
    one, other = old.split("/"), new.split("/")
    while one[1:] and other[1:] and one[-1] == other[-1]:
        del one[-1], other[-1]
    return "/".join([*one, ""]), "/".join([*other, ""])


def may_remain(address: str, entry: Entry) -> bool:
    """A bucket that this run was not given is not asked, and nor is a folder that cannot be entered."""
    try:
        return not entry.removed and ("://" in address or Path(address).exists())
    except OSError:
        return True
