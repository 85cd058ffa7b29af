import html
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from support import railuse

from railuse.lake.store import open_lake
from railuse.orchestration.backfill import run_days
from railuse.settings import Settings
from railuse.studies.report.distribution import log_normality
from railuse.studies.report.write import write_report
from railuse.synthetic.demo import write_demo

MAP, CORRIDORS, LINKS = (f"modelNamed('{name}')" for name in ("map", "corridors", "links"))
ON_BUSIEST_CORRIDOR = f"""() => {{
    const view = Bokeh.index.get_one({MAP}), data = {CORRIDORS}.data_source.data
    const box = view.el.getBoundingClientRect()
    const [xs, ys] = [data.xs.at(-1), data.ys.at(-1)]
    return [box.x + view.frame.x_scale.compute((xs[0] + xs[1]) / 2),
            box.y + view.frame.y_scale.compute((ys[0] + ys[1]) / 2)]
}}"""
CENTRE = f"[{MAP}.x_range, {MAP}.y_range].map((range) => (range.start + range.end) / 2)"
WIDTH = f"{MAP}.x_range.end - {MAP}.x_range.start"


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))


def report_text(lake, file):
    """The page's words, with a bar after each cell."""
    write_report(open_lake(lake), None, file)
    body = re.sub(r"(?s)<script.*?</script>", "", file.read_text().rpartition("<body>")[2])
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", re.sub(r"</t[dh]>|</d[dt]>", "|", body))).split())


def test_the_map_switches_layers_and_finds_places_and_an_incident_has_its_graph(demo, tmp_path, open_page):
    railuse("report", "--lake", demo.lake, "--out", tmp_path / "week.html")
    page = open_page(tmp_path / "week.html")
    assert page.locator("h2").all_inner_texts()[:2] == ["Summary", "Map"]
    ran = demo.facts.trains.filter(cancelled=False).height
    days = section(page, "What ran").locator("table")
    totals = dict(
        zip(days.locator("th").all_inner_texts(), days.locator("tfoot td").all_inner_texts(), strict=True)
    )
    total = {name: int(cell.replace(",", "")) for name, cell in totals.items() if name != "Day"}
    assert total["Ran"] + total.get("Part cancelled", 0) + total["Unplanned"] == ran
    assert sum(total.values()) - total["Unplanned"] == 2 * total["Planned"]

    section(page, "Map").evaluate("(element) => element.scrollIntoView()")
    page.wait_for_function(f"{CORRIDORS}.visible")
    page.mouse.move(*page.evaluate(ON_BUSIEST_CORRIDOR))
    page.get_by_text("Trains planned a day:").first.wait_for()
    pictures = set()
    for layer in ("Planned", "Difference", "Capacity", "Actual", "Delays"):
        page.get_by_role("button", name=layer, exact=True).click()
        page.wait_for_timeout(300)
        pictures.add(page.screenshot(clip={"x": 0, "y": 250, "width": 1200, "height": 450}))
    assert len(pictures) == 5
    assert page.evaluate(f"{LINKS}.glyph.line_color.field") == "actual_colour"

    whole = page.evaluate(WIDTH)
    place = pq.read_table(demo.lake / "locations/data.parquet").to_pylist()[1]
    page.get_by_label("Find a place").fill(place["crs"])
    page.keyboard.press("Enter")
    assert page.evaluate(CENTRE) == pytest.approx([place["easting_m"], place["northing_m"]], abs=2)
    assert page.evaluate(WIDTH) < whole / 2

    (incident,) = pq.read_table(
        demo.lake / f"incidents/service_date={demo.facts.eventful_day}/data.parquet"
    ).to_pylist()
    section(page, "Incidents").locator("tbody button").first.click()
    assert page.evaluate(CENTRE) == pytest.approx([incident["bbox"]["xmin"], incident["bbox"]["ymin"]], abs=2)
    stopped = "modelNamed('train graph')?.renderers.at(-1).data_source.data.train"
    assert incident["train_uid"] in page.wait_for_function(stopped).json_value()[0]

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")


def test_a_lake_of_the_first_release_is_reported_with_its_gaps_named(tmp_path):
    with tarfile.open(Path(__file__).parents[2] / "lake/lake-v1.tar.xz") as tar:
        tar.extractall(tmp_path, filter="data")
    text = report_text(tmp_path / "lake", tmp_path / "report.html")
    summary = text.partition("Scroll to zoom")[0]
    assert "Stale: 2024-06-03" in summary and re.search(r"TRUST has 2 gaps, of 19\.\d hours", summary)
    planned, *outcomes = map(int, re.findall(r"\d+", re.search(r"Of \d+ planned trains:[^.]*", summary)[0]))
    assert sum(outcomes) == planned and "outside the recording" in summary
    assert "Trains by corridor cannot be known: this lake has not built it" in text


@pytest.mark.parametrize(
    ("without", "why", "absent"),
    [
        (("td", "trust"), "these days have neither TD nor TRUST", ["Ran|", "Actual trains|"]),
        (("timetable", "trust"), "there is no timetable", ["Planned|", "Planned trains|"]),
    ],
)
def test_what_the_feeds_cannot_show_is_said_to_be_unknown(tmp_path, without, why, absent):
    days = write_demo(tmp_path / "inbox", 1).days
    for feed in without:
        shutil.rmtree(tmp_path / "inbox" / feed)
    run_days(Settings(inbox=[tmp_path / "inbox"], lake=tmp_path / "lake"), days)
    text = report_text(tmp_path / "lake", tmp_path / "report.html")
    assert "Punctuality|Not known|" in text and f"Punctuality cannot be known: {why}" in text
    assert "Corridor|Length (km)|" in text
    assert not [heading for heading in absent if heading in text] and "|0|" not in text


def test_names_from_the_data_stay_text(demo, tmp_path, open_page):
    lake = shutil.copytree(demo.lake, tmp_path / "lake")
    markup = "</script>'><b id=injected>"
    for file in lake.glob("*/**/data.parquet"):
        if names := {"name", "place", "from_name"} & set(pq.read_schema(file).names):
            table = pq.ParquetFile(file).read()
            for name in names:
                if table[name].type == "string":
                    marked = pc.binary_join_element_wise(markup, table[name], "\x1b[2J")
                    table = table.set_column(table.column_names.index(name), name, marked)
            pq.write_table(table, file)
    railuse("report", "--lake", lake, "--out", tmp_path / "week.html")
    done = railuse(
        "train",
        demo.facts.special["midnight"],
        demo.days[0],
        "--lake",
        lake,
        "--out",
        tmp_path / "train.html",
    )
    assert markup in done.stdout and "\x1b" not in done.stdout
    for name in ("week.html", "train.html"):
        page = open_page(tmp_path / name)
        assert markup in page.inner_text("main") and not page.locator("#injected").count()


def test_log_normality_tells_a_log_normal_sample_from_a_two_humped_one():
    random = np.random.default_rng(1)
    assert log_normality(random.lognormal(3, 1, 8000))[1] > 0.05
    assert log_normality(np.concatenate([random.lognormal(mean, 0.2, 500) for mean in (1, 5)]))[1] < 0.001
    assert log_normality(np.full(50, 7.0)) is None
