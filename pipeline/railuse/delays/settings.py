"""Settings for the delay layers."""

from railuse.section import Section


class DelaySettings(Section):
    pass
