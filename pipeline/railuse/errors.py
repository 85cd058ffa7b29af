"""The one kind of error that is shown to a user as a message, with no traceback."""


class RailuseError(Exception):
    """Something the user can put right. The message names the file, the place and the cause."""
