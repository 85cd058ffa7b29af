"""The stages of this package."""

from railuse.stage import Stage

STAGES: tuple[Stage, ...] = ()
