"""Work out which files the inbox lacks, and fetch them. One file's failure does not stop the others."""

import fnmatch
import os
import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from railuse.clock import UK
from railuse.errors import RailuseError
from railuse.feeds.download import checks
from railuse.feeds.download.transfer import Credentials, Fetched, LoginError, Session, open_session
from railuse.settings import Settings
from railuse.settings.download import fill_template

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
FULL_CUT_ON = WEEKDAYS.index("fri")
REFERENCE_KEYS = {"SMART": "BERTHDATA", "CORPUS": "TIPLOCDATA"}


def environment_credentials() -> Credentials | None:
    username, password = os.environ.get("NROD_USERNAME"), os.environ.get("NROD_PASSWORD")
    return Credentials(username, password) if username and password else None


def log_in(settings: Settings, credentials: Credentials | None) -> AbstractContextManager[Session]:
    if not (credentials := credentials or environment_credentials()):
        raise LoginError("Set NROD_USERNAME and NROD_PASSWORD to your Network Rail open data account.")
    return open_session(settings, credentials)


def extract_key(settings: Settings, cut_day: date, kind: str) -> str:
    return f"timetable/{cut_day}-{kind}.{settings.download.timetable_format}.gz"


def held_fulls(session: Session) -> list[str]:
    pattern = f"????-??-??-full.{session.settings.download.timetable_format}.gz"
    return [name[:10] for name in fnmatch.filter(session.inbox.names("timetable"), pattern)]


def place_full(settings: Settings, file: Path) -> str:
    cut_day = checks.extract_cut_day(file, settings.download.timetable_format, full=True)
    return extract_key(settings, cut_day, "full")


def place_update(settings: Settings, wanted: date, file: Path) -> str:
    cut_day = checks.extract_cut_day(file, settings.download.timetable_format, full=False)
    if cut_day != wanted:
        raise RailuseError(f"it is stale; the server still has the one cut on {cut_day}. Try again later.")
    return extract_key(settings, cut_day, "update")


def fetch_timetable(
    settings: Settings, credentials: Credentials | None = None, today: date | None = None
) -> Fetched:
    """A full extract once a week, and the daily updates that follow one. The site keeps seven updates."""
    today = today or datetime.now(UK).date()
    week = [today - timedelta(n) for n in range(7, 0, -1)]
    friday = next(day for day in week if day.weekday() == FULL_CUT_ON)
    suffix = ".CIF.gz" if settings.download.timetable_format == "cif" else ""
    with log_in(settings, credentials) as session:
        if any(cut_day >= str(friday) for cut_day in held_fulls(session)):
            session.fetched.held += 1
        else:
            path = f"CifFileAuthenticate?type=CIF_ALL_FULL_DAILY&day=toc-full{suffix}"
            session.get_from_site("The full timetable", path, partial(place_full, settings))
        fulls = held_fulls(session)
        for day in week:
            if session.inbox.version(extract_key(settings, day, "update")):
                session.fetched.held += 1
            elif fulls and str(day) > fulls[0] and str(day) not in fulls:
                name = f"toc-update-{WEEKDAYS[day.weekday()]}{suffix}"
                path = f"CifFileAuthenticate?type=CIF_ALL_UPDATE_DAILY&day={name}"
                session.get_from_site(
                    f"The timetable update of {day}", path, partial(place_update, settings, day)
                )
    return session.fetched


def place_reference(name: str, file: Path) -> str:
    checks.check_reference(file, REFERENCE_KEYS[name])
    return f"reference/{name}Extract.json.gz"


def fetch_reference(settings: Settings, credentials: Credentials | None = None) -> Fetched:
    with log_in(settings, credentials) as session:
        for name in REFERENCE_KEYS:
            path = f"SupportingFileAuthenticate?type={name}"
            session.get_from_site(name, path, partial(place_reference, name))
    return session.fetched


def dump_keys(feed: str, template: str, day: date) -> dict[str, str]:
    """A day's addresses and their files: one, or one for each hour or minute that the template names."""
    starts: dict[str, datetime] = {}
    for minute in range(24 * 60):
        start = datetime.combine(day, time()) + timedelta(minutes=minute)
        starts.setdefault(fill_template(template, start), start)
    name = PurePosixPath(urlsplit(next(iter(starts))).path).name
    suffix = re.findall(r"(?:\.[A-Za-z][A-Za-z0-9]*)*$", name)[0]
    stem = f"{feed}-%Y-%m-%d" if len(starts) == 1 else f"%Y-%m-%d/{feed}-%Y-%m-%d-%H%M"
    return {url: f"{feed}/{start.strftime(stem)}{suffix}" for url, start in starts.items()}


def place_dump(target: str, file: Path) -> str:
    checks.read_ends(file)
    if not file.stat().st_size:
        raise RailuseError("the server sent an empty file")
    return target


def fetch_dumps(settings: Settings, days: Sequence[date]) -> Fetched:
    """The archives are not Network Rail's, so its login is never sent to them."""
    templates = {"td": settings.download.td_url, "trust": settings.download.trust_url}
    # A day that is not over would be kept unfinished, and never asked for again.
    today = datetime.now(UTC).date()
    with open_session(settings, None) as session:
        session.fetched.too_early = [day for day in days if day >= today]
        for day in (day for day in days if day < today):
            for feed, template in templates.items():
                for url, target in (dump_keys(feed, template, day) if template else {}).items():
                    if session.inbox.version(target):
                        session.fetched.held += 1
                    else:
                        session.get(PurePosixPath(target).name, url, partial(place_dump, target))
    return session.fetched
