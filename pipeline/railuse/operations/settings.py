"""Settings for unattended running."""

from railuse.section import Section


class CheckSettings(Section):
    pass


class AirflowSettings(Section):
    pass
