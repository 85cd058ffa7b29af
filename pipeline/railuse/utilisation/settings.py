"""Settings for timetable compression."""

from railuse.section import Section


class CapacitySettings(Section):
    pass
