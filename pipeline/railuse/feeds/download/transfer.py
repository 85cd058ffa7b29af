"""Fetch files: each is retried, checked, and visible in the inbox only when whole."""

import filecmp
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path

import httpx
import tenacity

from railuse.errors import RailuseError
from railuse.lake.storage import Storage
from railuse.lake.store import open_storage
from railuse.settings import Settings
from railuse.settings.storage import Place

MOST_REDIRECTS = 5
LONGEST_WAIT_S = 120
TRANSIENT_STATUSES = (408, 425, 429)  # and every 5xx

Check = Callable[[Path], str]  # looks at a finished transfer, and gives its key in the inbox or raises


class LoginError(RailuseError):
    """Never retried: repeated failures get an account locked."""


class TransientError(RailuseError):
    """Worth another try."""


@dataclass(frozen=True)
class Credentials:
    username: str = field(repr=False)
    password: str = field(repr=False)


@dataclass
class Fetched:
    kept: list[Place] = field(default_factory=list)  # new or changed
    held: int = 0  # already in the inbox
    problems: list[str] = field(default_factory=list)
    too_early: list[date] = field(default_factory=list)  # days whose dumps cannot be whole yet


def check_status(response: httpx.Response, logging_in: bool) -> None:
    status = f"HTTP {response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}"
    if logging_in and response.status_code in (401, 403):
        raise LoginError(f"{response.url.host} refused the login ({status}). Check the email and password.")
    if response.is_server_error or response.status_code in TRANSIENT_STATUSES:
        raise TransientError(status)
    if response.status_code != httpx.codes.OK:
        raise RailuseError(status)


@dataclass
class Session:
    client: httpx.Client
    settings: Settings
    credentials: Credentials | None
    fetched: Fetched = field(default_factory=Fetched)

    @cached_property
    def inbox(self) -> Storage:
        return open_storage(self.settings.inbox[0])

    def get(self, label: str, url: str, check: Check) -> None:
        """Fetch a file, and record what came of it. Only a refused login is raised."""
        try:
            self.keep(url, check)
        except LoginError:
            raise
        except RailuseError as error:
            self.fetched.problems.append(f"{label} was not kept: {error}")

    def get_from_site(self, label: str, path: str, check: Check) -> None:
        self.get(label, f"{self.settings.download.site_url.rstrip('/')}/{path}", check)

    def keep(self, url: str, check: Check) -> None:
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(TransientError),
            stop=tenacity.stop_after_attempt(self.settings.download.attempts),
            wait=tenacity.wait_exponential(multiplier=self.settings.download.backoff_s, max=LONGEST_WAIT_S),
            reraise=True,
        )
        with self.inbox.staging() as folder:
            staged = folder / "download"
            key = retrying(self.attempt, url, staged, check)
            if self.inbox.version(key) and filecmp.cmp(staged, self.inbox.fetch(key), shallow=False):
                self.fetched.held += 1
            else:
                self.inbox.put(staged, key)
                self.fetched.kept.append(self.settings.inbox[0] / key)

    def attempt(self, url: str, file: Path, check: Check) -> str:
        try:
            self.receive(url, file)
        except (httpx.InvalidURL, httpx.UnsupportedProtocol):
            raise RailuseError("the address is not a valid URL") from None
        except httpx.HTTPError as error:
            raise TransientError(f"{type(error).__name__}: {error}") from None
        return check(file)

    def receive(self, url: str, file: Path) -> None:
        """Redirects are followed here because httpx would resend the login to the same host."""
        auth = (self.credentials.username, self.credentials.password) if self.credentials else None
        address = httpx.URL(url)
        for _ in range(MOST_REDIRECTS + 1):
            with self.client.stream("GET", address, auth=auth) as response:
                if response.next_request:
                    address, auth = response.next_request.url, None
                    continue
                check_status(response, logging_in=auth is not None)
                with file.open("wb") as stream:
                    stream.writelines(response.iter_raw())
                return
        raise RailuseError("too many redirects")


@contextmanager
def open_session(settings: Settings, credentials: Credentials | None) -> Iterator[Session]:
    """httpx logs each address that it asks for, and a signed address is as good as a password."""

    def silence(record: logging.LogRecord) -> bool:
        return False

    log, headers = logging.getLogger("httpx"), {"Accept-Encoding": "identity"}
    log.addFilter(silence)
    try:
        with httpx.Client(timeout=settings.download.timeout_s, headers=headers) as client:
            yield Session(client, settings, credentials)
    finally:
        log.removeFilter(silence)
