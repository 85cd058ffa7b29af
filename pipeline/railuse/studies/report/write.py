"""The report on a day or a range of days: a summary in words, the map, and a section for each subject."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from railuse.errors import say
from railuse.lake.database import connect_lake, run_query
from railuse.lake.store import Lake
from railuse.pages.page import Findings, Section, Tiles, write_page
from railuse.settings import load_settings
from railuse.stages.catalogue import table_named
from railuse.studies.days import read_days
from railuse.studies.delay_fits.fits import fit_range
from railuse.studies.report.delays import incidents, knock_on, small_delays
from railuse.studies.report.distribution import distribution
from railuse.studies.report.evidence import Evidence, feeds_in_words, gather_evidence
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
# The first says which days are built.
READS = tuple(
    map(
        table_named,
        """utilisation link_use corridors corridor_use platform_use capacity capacity_days capacity_sections
        trains train_calls train_steps train_reports path_points feed_gaps
        punctuality section_delays incidents initial_delays knock_on
        track_links link_names locations place_names berths
        prediction_totals doubtful_locations day_checks""".split(),  # noqa: SIM905
    )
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
    days = read_days(lake, READS, asked, settings, latest=None if asked else LATEST_DAYS)
    say(*days.notes)
    with connect_lake(lake, READS, days.used) as db:
        for view in ("named_places", "operator_names"):
            run_query(db, f"views/{view}")
        known = gather_evidence(db, lake, days.used, READS)
        db.register("losing_places", fit_range(lake, days.used, settings.delays).losing)
        for query in ("use/corridor_means", "use/link_means", "delay/named_losses"):
            run_query(db, f"report/{query}", planned_days=known.planned_days, running_days=known.running_days)
        subjects = [subject(db, known) for subject in SUBJECTS]
        findings = {name: text for subject in subjects for name, text in subject.findings.items()}
        tiles = Tiles([tile for subject in subjects for tile in subject.tiles])
        summary = Section("Summary", [tiles, Findings(findings | {"Feeds": feeds_in_words(db, known)})])
        sections = [summary, network_map(db, known), *(subject.section for subject in subjects)]
    write_page(file, title, sections, subtitle(known), days.notes)
