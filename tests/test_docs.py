import re
from pathlib import Path

import pytest
from reference_pages import pages

from railuse.engine.views import create_views
from railuse.lake.database import connect
from railuse.lake.store import open_lake
from railuse.stages.catalogue import TABLES

ROOT = Path(__file__).parents[1]
QUERIES = re.findall(r"## ([^\n]+)\n\n```sql\n(.*?)```", (ROOT / "docs/queries.md").read_text(), re.S)


@pytest.mark.parametrize("name", pages())
def test_the_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == pages()[name], "run `make docs`"


def test_every_documented_query_has_an_answer(demo):
    assert len(QUERIES) == 10
    with connect() as db:
        create_views(db, open_lake(demo.lake), TABLES)
        for question, query in QUERIES:
            rows = db.sql(query).to_arrow_table().to_pylist()
            assert rows and None not in rows[0].values(), question


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
