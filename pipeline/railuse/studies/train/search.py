"""Find the train that a user means."""

from datetime import date

from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError


def find_train(work: Workspace, code: str, day: date) -> tuple[str, str]:
    """The train's id and a line that describes it."""
    found = work.rows("FROM train_search", code=code.strip().upper())
    if not found:
        raise RailuseError(f"No train on {day} has the UID or headcode {code!r}.")
    if len(found) > 1:
        choices = "".join(f"\n  {train_id}  {description}" for train_id, description in found)
        raise RailuseError(
            f"{len(found)} trains on {day} answer to {code}. Give the UID or id of one:{choices}"
        )
    return found[0]
