"""An HTML page of text, tables and Bokeh figures, in one file that works offline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from numbers import Number
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from railuse.lake.folder import write_text

# Okabe and Ito's colours, which stay distinct under colour blindness.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class Grid:
    """A table. Numbers are set to the right, and None is shown as a dash."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    marks: Sequence[Any] = ()  # for each row, what the page's script is given when it is clicked
    total: Sequence[Any] = ()  # a last row, set apart
    fold: bool = False  # show only the first rows of a long table, until the reader asks

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[n], Number) for row in self.rows) for n in range(len(self.headings))]


class Aside(str):
    """A paragraph in small print, on method."""


class Unknown(str):
    """A paragraph that stands where a figure would, and says why it cannot be known."""


@dataclass(frozen=True)
class Tile:
    label: str
    value: str | None  # None if it cannot be known; the remark then says why
    remark: str


@dataclass(frozen=True)
class Tiles:
    """A row of headline figures."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Findings:
    findings: Mapping[str, str]  # a sentence or two under each subject


@dataclass(frozen=True)
class Drawing:
    """A figure that the browser builds with BokehJS, for commands that cannot wait for Bokeh to import."""

    script: Path  # defines the function
    function: str  # called with the element to draw in and the data
    data: Any  # anything that JSON can hold


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[Any]  # each a paragraph, one of the classes above, or a Bokeh figure or layout


def bokeh_script(bundle: str) -> str:
    spec = find_spec("bokeh")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "server/static/js" / f"{bundle}.min.js").read_text(encoding="utf-8")


def write_page(
    file: Path, title: str, sections: Sequence[Section], subtitle: str = "", notes: Sequence[str] = ()
) -> None:
    """`notes` are warnings that a reader must see first, such as which days are stale."""
    parts = [part for section in sections for part in section.parts]
    figures = [part for part in parts if not isinstance(part, str | Grid | Tiles | Findings | Drawing)]
    drawings = [part for part in parts if isinstance(part, Drawing)]
    embedding, divs = "", {}
    if figures:
        from bokeh.embed import components

        # One document holds them all, so that figures can share ranges and data.
        embedding, placeholders = components(figures)
        divs = dict(zip(map(id, figures), placeholders, strict=True))
    needed = {"": figures or drawings, "-gl": figures, "-widgets": figures or drawings, "-api": drawings}
    scripts = [bokeh_script(f"bokeh{bundle}") for bundle, users in needed.items() if users]
    scripts += [script.read_text(encoding="utf-8") for script in dict.fromkeys(d.script for d in drawings)]

    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined)
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.filters["div"] = lambda figure: divs[id(figure)]
    page = environment.get_template("page.html").render(
        title=title, subtitle=subtitle, notes=notes, sections=sections, scripts=scripts, embedding=embedding
    )
    write_text(file, page)
