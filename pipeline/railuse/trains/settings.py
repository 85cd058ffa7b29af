"""Settings for tying steps to trains."""

from railuse.section import Section


class MatchingSettings(Section):
    pass
