"""What is said to a user: errors that are shown with no traceback, and text made safe to print."""

import difflib
import re
from collections.abc import Collection
from typing import TextIO

# Control characters but the tab and newline, marks that reorder a line, and the bytes of an undecodable name.
UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    """Text that a terminal can only show. The rest is spelt out as JSON spells it, so JSON stays valid."""
    return UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", str(text))


def say(*lines: object, file: TextIO | None = None, flush: bool = False) -> None:
    """Print each on a line. Commands use this and not `print`, since names and codes come from outside."""
    for line in lines:
        print(printable(line), file=file, flush=flush)


class RailuseError(Exception):
    """Something the user can put right. The message names the file, the place and the cause."""

    def __str__(self) -> str:
        return printable(super().__str__())


def not_among(problem: str, name: str, known: Collection[str], usual: Collection[str] = ()) -> RailuseError:
    """It suggests the known names that are like the one given, or else the usual ones, or else all."""
    close = difflib.get_close_matches(name, known) or usual or known
    return RailuseError(f"{problem} {name!r}." + f" Try one of: {', '.join(close)}." * bool(close))


class RailuseWarning(UserWarning):
    """Rows were returned, but some of their days are stale or have no trains."""
