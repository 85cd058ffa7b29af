"""Settings for reading and fetching feeds."""

from railuse.section import Section


class FeedSettings(Section):
    pass


class DownloadSettings(Section):
    pass
