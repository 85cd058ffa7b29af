"""Read mileage from a list's cells, in any of the ways that the railway writes it. The result is in yards."""

import polars as pl

from railuse.feeds.files.streams import ContentError
from railuse.feeds.lists.cells import Cells, numbers, whole_numbers

YARDS_PER_MILE = 1760
YARDS_PER_CHAIN = 22
YARDS_PER_KM = 1093.6133
MOST_MILES = 750  # more than from London to Wick
WORDS = (
    r"(?i)^-?(?:(?<miles>\d+)\s*(?:miles?|mi|m|\s)[\s,.]*)?"
    r"(?:(?<part>\d+(?:\.\d+)?)\s*(?<unit>yards?|yds?|y|chains?|chs?|c)\.?)?$"
)


def mileage_yards(cells: Cells) -> pl.Series:
    """From whichever of the mileage fields the list has."""
    if cells.has("miles") and (cells.has("yards") or cells.has("chains")):
        yards = miles_and_part(cells, "miles")
    elif cells.has("mileage"):
        whole_miles = not cells.rows["mileage"].str.contains(r"[.,]\d*[1-9]|[a-zA-Z+ ]").any()
        has_part = cells.has("yards") or cells.has("chains")
        yards = (miles_and_part if whole_miles and has_part else miles_yards)(cells, "mileage")
    elif cells.has("miles_chains"):
        texts = cells.rows["miles_chains"]
        yards = plausible(cells, "miles_chains", or_words(dotted(numbers(texts), 2, YARDS_PER_CHAIN), texts))
    elif cells.has("decimal_miles"):
        yards = plausible(cells, "decimal_miles", numbers(cells.rows["decimal_miles"]) * YARDS_PER_MILE)
    elif cells.has("miles"):
        yards = miles_yards(cells, "miles")
    else:
        yards = plausible(cells, "yards", numbers(cells.rows["yards"], grouped=True))
    return whole_numbers(yards).alias("mileage_yards")


def plausible(cells: Cells, field: str, yards: pl.Series) -> pl.Series:
    """A mileage beyond any line's end is left blank. If many are, the column is in some other unit."""
    beyond = (yards.abs() > MOST_MILES * YARDS_PER_MILE).fill_null(False)
    if beyond.sum() > max(yards.count() / 5, min(yards.count() - 1, 1)):
        raise ContentError(
            f"{cells.first_of(beyond, field)} would be over {MOST_MILES} miles. "
            "If the column is in yards, head it Yards, or name it as yards under "
            f"[feeds.headings.{cells.match.layout.name}] in railuse.toml"
        )
    return cells.checked(field, yards.set(beyond, None))


def miles_and_part(cells: Cells, field: str) -> pl.Series:
    """Whole miles, with yards or chains beside them. A blank part is none; an unreadable one is unknown."""
    miles = plausible(cells, field, numbers(cells.rows[field]) * YARDS_PER_MILE).abs()
    parts = []
    for name, unit in (("yards", 1), ("chains", YARDS_PER_CHAIN)):
        part = numbers(cells.rows[name], grouped=name == "yards") * unit
        # Some lists give the total beside the miles.
        is_total = part.abs() // YARDS_PER_MILE == miles // YARDS_PER_MILE
        part = (part.sign() * (part.abs() % YARDS_PER_MILE)).zip_with(is_total.fill_null(False), part)
        part = cells.checked(name, part.set((part.abs() >= YARDS_PER_MILE).fill_null(False), None))
        parts.append(part.set(cells.rows[name].is_null(), 0))
    part = parts[0] + parts[1]
    before_zero = cells.rows[field].str.starts_with("-") | (part < 0)
    return (miles + part.abs()) * (1 - 2 * before_zero.cast(pl.Int8))


def miles_yards(cells: Cells, field: str, in_km: pl.Series | None = None) -> pl.Series:
    """21.0244 is 21 miles 244 yards, and 0.088 is 880 yards."""
    texts = cells.rows[field]
    values = numbers(texts)
    yards = dotted(values, 4, 1)
    if in_km is not None:
        yards = (values * YARDS_PER_KM).zip_with(in_km, yards)
    impossible = values.is_not_null() & yards.is_null()
    if impossible.sum() > max(texts.count() / 5, 1):
        raise ContentError(
            f"{cells.first_of(impossible, field)} is not miles.yards, "
            "as a mile has 1,760 yards. If the column is miles.chains or decimal miles, name it as "
            f"miles_chains or decimal_miles under [feeds.headings.{cells.match.layout.name}] in railuse.toml"
        )
    return plausible(cells, field, or_words(yards, texts))


def dotted(values: pl.Series, places: int, unit_yards: int) -> pl.Series:
    """Miles, a dot, and a count of some smaller unit; null where that count makes a mile or more."""
    scaled = (values.abs() * 10**places).round()
    miles, part = scaled // 10**places, scaled % 10**places * unit_yards
    return pl.select(
        pl.when(part < YARDS_PER_MILE).then(values.sign() * (miles * YARDS_PER_MILE + part))
    ).to_series()


def or_words(yards: pl.Series, texts: pl.Series) -> pl.Series:
    """Fill in from cells such as `21m 11ch`, `21 miles 244 yds` and `21+0244`."""
    if yards.null_count() == texts.null_count():
        return yards
    words = (
        texts.str.replace(r"^(-?\d+)\s*[+m ]\s*(\d{3,4})$", "${1}m ${2}y").str.extract_groups(WORDS).struct
    )
    miles, part = (words.field(name).cast(pl.Float64, strict=False) for name in ("miles", "part"))
    unit = pl.when(words.field("unit").str.contains("(?i)^c")).then(YARDS_PER_CHAIN).otherwise(1)
    sign = pl.when(texts.str.starts_with("-")).then(-1).otherwise(1)
    worded = sign * (unit * part.fill_null(0) + miles.fill_null(0) * YARDS_PER_MILE)
    return yards.fill_null(
        pl.select(pl.when(miles.is_not_null() | part.is_not_null()).then(worded)).to_series()
    )
