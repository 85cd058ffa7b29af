"""Small pieces of text that several studies need."""

from collections.abc import Callable, Sequence


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def plain_label(name: str) -> str:
    """Bokeh reads $$ as mathematics."""
    return name.replace("$$", "$ $")


def aligned(rows: Sequence[Sequence[str]], justify: Callable[[str, int], str]) -> list[str]:
    """Columns that are the same on any terminal and in a log. The first is set to the left."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([row[0].ljust(first), *map(justify, row[1:], widths)]).rstrip() for row in rows]
