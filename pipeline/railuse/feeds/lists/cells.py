"""Cells of text, and the numbers in them as people and spreadsheets write them."""

from dataclasses import dataclass

import polars as pl

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import ContentError
from railuse.feeds.lists.headings import Match

BLANKS = ["", "NULL", "null", "NaN", "nan", "None", "N/A", "n/a", "#N/A", "-", "\\N"]
POINTS_IN_THREES = r"^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$"
COMMAS_IN_THREES = r"^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$"


@dataclass
class Cells:
    """Rows of a list: a column of trimmed text for every field of its layout, and `line`."""

    rows: pl.DataFrame
    match: Match
    sink: MemberSink

    @classmethod
    def of(cls, rows: pl.DataFrame, match: Match, sink: MemberSink) -> "Cells":
        absent = pl.repeat(None, len(rows), dtype=pl.String, eager=True)
        fields = {field: cleaned(rows[field]) if field in rows else absent for field in match.layout.fields}
        return cls(rows.select("line").with_columns(**fields), match, sink)

    def has(self, field: str) -> bool:
        return field in self.match.columns

    def heading(self, field: str) -> str:
        return self.match.headings[self.match.columns[field]]

    def report(self, faulty: pl.Expr, reason: str) -> None:
        """List rows as rejected, without dropping them."""
        for line, *values in self.rows.filter(faulty).select("line", *self.match.columns).iter_rows():
            self.sink.reject(line, reason, ",".join(value or "" for value in values))

    def reject(self, faulty: pl.Expr, reason: str) -> None:
        self.report(faulty, reason)
        self.rows = self.rows.filter(~faulty.fill_null(False))

    def refuse(self, faulty: pl.Expr | pl.Series, cause: str) -> None:
        """For lists that are typed by hand, where a row quietly left out would be taken to have worked."""
        if lines := self.rows.filter(faulty)["line"].to_list():
            raise ContentError(f"line {lines[0]}: {cause}")

    def first_of(self, faulty: pl.Series, field: str) -> str:
        """The first faulty cell, as a message names it."""
        first = self.rows.filter(faulty).row(0, named=True)
        return f"line {first['line']}: {first[field][:40]!r} under {self.heading(field)!r}"

    def skip(self, unused: pl.Expr, reason: str) -> None:
        kept = self.rows.filter(~unused.fill_null(False))
        self.sink.skip(reason, len(self.rows) - len(kept))
        self.rows = kept

    def checked(self, field: str, values: pl.Series) -> pl.Series:
        """A cell that cannot be read is reported and left null. If most cannot, the list is refused."""
        faulty = self.rows[field].is_not_null() & values.is_null()
        if faulty.sum() > max(self.rows[field].count() / 2, 2):
            first = self.first_of(faulty, field)
            raise ContentError(f"{first} cannot be read as {field}, nor can most of that column")
        self.report(pl.lit(faulty), f"unreadable {field}, left blank")
        return values.alias(field)

    def number(self, field: str, *, grouped: bool = False) -> pl.Series:
        return self.checked(field, numbers(self.rows[field], grouped=grouped))


def cleaned(cells: pl.Series) -> pl.Series:
    texts = cells.cast(pl.String)
    if texts.str.contains(r"[^ -~]").any():  # no-break spaces and the like, from pasted text
        texts = texts.str.normalize("NFKC").str.replace_all(r"[\x00\u200b\ufeff]", "")
    texts = texts.str.strip_chars()
    if texts.str.contains("^[=']").any():  # a spreadsheet keeps leading zeros with ="0123" or '0123
        texts = texts.str.replace(r"""^="(.*)"$|^'(\d.*)$""", "$1$2")
    return texts.set(texts.is_in(BLANKS).fill_null(False), None)


def numbers(texts: pl.Series, *, grouped: bool = False) -> pl.Series:
    """A comma is the decimal mark, unless the values are large enough to be `grouped` in thousands."""
    if grouped and texts.filter(texts.str.contains(".", literal=True)).str.contains(POINTS_IN_THREES).all():
        texts = texts.str.replace_all(".", "", literal=True)
    values = texts.cast(pl.Float64, strict=False)
    if values.null_count() > texts.null_count():
        texts = texts.str.replace("\u2212", "-").str.replace(r"^\((.*)\)$|^(.*\d)-$", "-$1$2")
        if grouped:
            texts = texts.str.replace_all(r"[\s'\u2019]", "")
            texts = texts.str.replace_all(",", "").zip_with(texts.str.contains(COMMAS_IN_THREES), texts)
        values = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.select(pl.when(values.is_finite()).then(values)).to_series()


def whole_numbers(values: pl.Series) -> pl.Series:
    return values.round().cast(pl.Int32, strict=False)
