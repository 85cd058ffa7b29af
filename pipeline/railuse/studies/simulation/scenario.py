"""Answer a question about a blockage, and keep the answer."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.lake.folder import write_json
from railuse.lake.store import open_lake
from railuse.lake.write import plain_errors
from railuse.settings import Settings
from railuse.studies.outputs import write_tables
from railuse.studies.simulation.graphs import WHATIF
from railuse.studies.simulation.output.folder import PAGE, RECORD, keeping
from railuse.studies.simulation.output.page import write_scenario_page
from railuse.studies.simulation.output.results import tabulate
from railuse.studies.simulation.output.summary import Summary, summarise
from railuse.studies.simulation.question import Question
from railuse.studies.simulation.railway.day import check_days, read_day
from railuse.studies.simulation.railway.observed import observe
from railuse.studies.simulation.railway.places import find_site
from railuse.studies.simulation.running.simulation import GridlockError
from railuse.studies.simulation.study import study_blockage
from railuse.studies.simulation.tables import TABLES


def run_scenario(question: Question, settings: Settings, out: Path | None = None) -> tuple[Summary, Any]:
    """Gives the comparison, and the folder that holds the rest."""
    lake, start, model = open_lake(settings.lake), question.start_time(), settings.whatif
    with plain_errors(out or lake.root), connect(settings.threads) as db:
        _, warnings = check_days(lake, [question.day], settings)
        day = read_day(Workspace(db, WHATIF), lake, question.day, start, question.seconds)
        site = find_site(day, question.at)
        observed = observe(day, lake, question.day, model)
        try:
            study = study_blockage(day, site, question, observed, model)
        except GridlockError as error:
            if question.error is not None:
                raise
            warnings = [*warnings, f"{error} These figures keep the planned order, so are far too high."]
            model = model.model_copy(update={"order": "planned"})
            study = study_blockage(day, site, question, observed, model)
        tabulate(study)
        summary = summarise(study, warnings)
        with keeping(lake, out, question.scenario_name(site.code)) as (staged, folder):
            write_tables(day.work, TABLES, staged, in_order=True)
            write_scenario_page(staged / PAGE, study, summary)
            record = {
                "place": site.code,
                "start_time": start,
                "notes": [*warnings, *summary.notes],
                "proved_best": [name for name, plan in study.plans.items() if plan.proved],
                "question": asdict(question),
                "settings": model.model_dump() | {"order": model.ordering},
            }
            write_json(staged / RECORD, record)
    return summary, folder
