"""Read a user's list of line speeds and gradients by ELR and mileage."""

import polars as pl

from railuse.feeds.files.streams import ContentError
from railuse.feeds.lists.cells import Cells, numbers, whole_numbers
from railuse.feeds.lists.codes import code
from railuse.feeds.lists.mileage import dotted, or_words
from railuse.feeds.lists.osm import FASTEST_MPH, KMH_PER_MPH

STEEPEST_PERMILLE = 100
ONE_IN = r"(?i)^([-+]?)\s*1\s*(?:in|:|/)\s*([-+]?[\d.,]+)$"


def line_profile(cells: Cells) -> pl.DataFrame:
    def mileage(end: str) -> pl.Series:
        texts = cells.rows[end]
        yards = or_words(dotted(numbers(texts), 4, 1), texts)
        yards = whole_numbers(yards.fill_null(cells.number(f"{end}_yards", grouped=True)))
        cells.refuse(yards.is_null(), f"the {end} is not a mileage such as 21.0244 (miles.yards) or 21m 11ch")
        return yards

    if cells.has("speed"):
        raise ContentError(f"the heading {cells.heading('speed')!r} has no unit. End it with _mph or _kmh")
    speed = cells.number("speed_mph").fill_null(cells.number("speed_kmh") / KMH_PER_MPH)
    ratio = cells.rows["gradient"].str.replace(r"(?i)^level$", "1 in 0")
    cells.refuse(
        ~ratio.str.contains(ONE_IN),
        "the gradient has no unit. Write 1 in 200, or end the heading with _permille, _percent or _1_in",
    )
    one_in = cells.checked("gradient", numbers(ratio.str.replace(ONE_IN, "$1$2"), grouped=True))
    one_in = one_in.fill_null(cells.number("gradient_1_in", grouped=True))
    gradient = (
        cells.number("gradient_permille")
        .fill_null(cells.number("gradient_percent") * 10)
        .fill_null(1000 / one_in.replace(0, float("inf")))
    )
    start, end = mileage("start"), mileage("end")
    cells.refuse(cells.rows["elr"].is_null(), "elr is blank")
    cells.refuse(start == end, "it starts and ends at the same mileage")
    cells.refuse(speed.is_null() & gradient.is_null(), "it gives no speed or gradient as a number")
    cells.refuse(
        ~speed.is_between(1, FASTEST_MPH), f"the speed is not 1 to {FASTEST_MPH} mph. Check its unit"
    )
    cells.refuse(gradient.abs() > STEEPEST_PERMILLE, "the gradient is steeper than 1 in 10. Check its unit")
    return cells.rows.select(
        code("elr"),
        code("track_id"),
        start_yards=pl.min_horizontal(start, end),
        end_yards=pl.max_horizontal(start, end),
        speed_mph=speed.round(1),
        gradient_permille=(gradient * (end - start).sign()).round(3),
    )
