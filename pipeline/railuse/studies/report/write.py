"""The report on a day or a range of days: a summary in words, the map, and a section for each subject."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from railuse.engine.workspace import open_workspace
from railuse.errors import say
from railuse.lake.store import Lake
from railuse.pages.page import Findings, Section, Tiles, write_page
from railuse.settings import load_settings
from railuse.studies.days import read_days
from railuse.studies.delay_fits.fits import fit_range
from railuse.studies.report.delays import incidents, knock_on, small_delays
from railuse.studies.report.distribution import distribution
from railuse.studies.report.evidence import Evidence, feeds_in_words, gather_evidence
from railuse.studies.report.graphs import REPORT
from railuse.studies.report.network_map import network_map
from railuse.studies.report.quality import data_quality
from railuse.studies.report.running import punctuality, what_ran
from railuse.studies.report.use import busiest, fullest, platforms

LATEST_DAYS = 7
SUBJECTS = (
    what_ran,
    punctuality,
    busiest,
    fullest,
    platforms,
    incidents,
    knock_on,
    small_delays,
    distribution,
    data_quality,
)


def subtitle(known: Evidence) -> str:
    first, last = (f"{day:%A} {day.day} {day:%B %Y}" for day in (known.days[0], known.days[-1]))
    period = first if first == last else f"{len(known.days)} days from {first} to {last}"
    return f"{', '.join(filter(None, [known.only_operators, period]))}. Times are on the UK clock."


def write_report(
    lake: Lake, asked: Sequence[date] | None, file: Path, title: str = "Track use and delay"
) -> None:
    """With no days `asked` for, the last week that has trains."""
    settings = load_settings()
    days = read_days(lake, REPORT.inputs, asked, settings, latest=None if asked else LATEST_DAYS)
    say(*days.notes)
    losing = fit_range(lake, days.used, settings.delays).losing
    with open_workspace(lake, REPORT, days.used, losing_places=losing) as work:
        known = gather_evidence(work, lake, days.used)
        work.bind(
            planned_days=known.planned_days,
            running_days=known.running_days,
            kind=known.kind,
            clock=known.clock,
        )
        subjects = [subject(work, known) for subject in SUBJECTS]
        findings = {name: text for subject in subjects for name, text in subject.findings.items()}
        tiles = Tiles([tile for subject in subjects for tile in subject.tiles])
        summary = Section("Summary", [tiles, Findings(findings | {"Feeds": feeds_in_words(work, known)})])
        sections = [summary, network_map(work, known), *subjects]
    write_page(file, title, sections, subtitle(known), days.notes)
