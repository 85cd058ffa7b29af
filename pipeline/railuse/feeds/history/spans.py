"""Which of a file's earlier messages lie in the time that its new content covers.

That is the time from the new content's first message to its last. But a logger that starts a new file does
not cut cleanly: describers' clocks differ by minutes, a stamp can be hours out, and one second's messages can
fall on both sides. None of that makes the new file a correction of the old.
"""

from dataclasses import dataclass

import numpy as np

from railuse.feeds.messages.clocks import HOUR, uk_day

STRAY_SHARE = 0.1  # of the new messages, at most, can be strays at each end
SEAM_SHARE = 0.02  # of the old messages, at most, can lie beyond where the new ones take over
SEAM_MS = 600_000  # how ragged the end of one file and the start of the next can be


@dataclass(frozen=True)
class MessageTimes:
    """Messages in order of time."""

    times: np.ndarray  # in milliseconds
    hashes: np.ndarray

    def mirrored(self) -> "MessageTimes":
        return MessageTimes(-self.times[::-1], self.hashes[::-1])


def past_strays(old: np.ndarray, new: np.ndarray) -> int:
    """Strays are thin on the ground, beside both the rest of their file and the old messages around them."""
    early = new[: int(len(new) * STRAY_SHARE) + 1]
    passed = np.searchsorted(new, early)
    usual_gap = (new[-len(early)] - early[-1]) / len(new)
    thin = early - early[0] >= 3 * usual_gap * passed
    return int(early[thin][np.argmax((np.searchsorted(old, early) - 2 * passed)[thin])])


def opening(old: MessageTimes, new: MessageTimes) -> float:
    """The first instant at which the new messages replace the old; infinite if they only follow on."""
    if old.times[0] == new.times[0]:
        return float(new.times[0])
    start = past_strays(old.times, new.times)
    before = np.searchsorted(old.times, start)
    ending = old.times[-1 - int(len(old.times) * SEAM_SHARE)]
    goes_on = np.count_nonzero(new.times > ending) > 2 * np.count_nonzero(old.times > ending)
    if not (before and goes_on) or start - old.times[before - 1] > SEAM_MS:
        return float(start)
    if start >= ending:
        return np.inf
    # Two recordings overlap. Until the new one says something else, it may only be starting raggedly.
    differing = new.times[(new.times >= start) & ~np.isin(new.hashes, old.hashes)]
    return float(differing.min(initial=start + SEAM_MS))


def covered(old: MessageTimes, new: MessageTimes) -> np.ndarray:
    """Which of the old messages the new content covers."""
    times = old.times
    inside = (times >= opening(old, new)) & (times <= -opening(old.mirrored(), new.mirrored()))
    if (old.times[0], old.times[-1]) == (new.times[0], new.times[-1]):
        return inside
    # A silence from one day into another is no part of what a file covers.
    gaps = np.flatnonzero(np.diff(new.times) > HOUR)
    nights = [n for n in gaps if uk_day(int(new.times[n] // HOUR)) != uk_day(int(new.times[n + 1] // HOUR))]
    last = np.searchsorted(new.times, times, "right") - 1
    return inside & ~(np.isin(last, nights) & (times > new.times[last]))
