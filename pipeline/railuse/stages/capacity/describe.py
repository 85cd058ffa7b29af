"""Give each section an id, a name, a direction and a shape."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.arrays import Columns, best_rows, firsts
from railuse.engine.work import Work
from railuse.stages.capacity.sections import Layout
from railuse.stages.naming.between import gazetteer

STUB_M = 40.0  # how much of each link a junction's shape shows
SIMPLIFY_M = 1.0
TWO_WAY_SHARE = 0.1  # of its trains run the other way on a single line; fewer are odd wrong-line moves


def shapes(layout: Layout, at_junction: np.ndarray) -> np.ndarray:
    line, offset = layout.lines[layout.link[at_junction]], layout.offset[at_junction]
    along = np.maximum(offset[:, None] + [-STUB_M, 0, STUB_M], 0)
    stubs = shapely.get_coordinates(shapely.line_interpolate_point(line[:, None], along)).reshape(-1, 3, 2)
    pieces = np.concatenate([layout.lines, shapely.linestrings(stubs)])
    section = np.concatenate([layout.line_section, layout.section[at_junction]])
    order = np.argsort(section, kind="stable")
    merged = shapely.line_merge(shapely.multilinestrings(pieces[order], indices=section[order]))
    return shapely.simplify(merged, SIMPLIFY_M, preserve_topology=False)


def as_travelled(work: Work, layout: Layout, shape: np.ndarray) -> np.ndarray:
    """The longest unbroken part of each line section, drawn the way that most of its trains run."""
    parts, owner = shapely.get_parts(shape, return_index=True)
    lines = parts[best_rows(owner, -shapely.length(parts))]
    link = best_rows(layout.line_section, -layout.links["length_m"])
    start, end = (
        shapely.line_locate_point(
            lines, shapely.line_interpolate_point(layout.lines[link], share, normalized=True)
        )
        for share in (0.4, 0.6)
    )
    along = work.arrays("SELECT along >= against AS along FROM used_links ORDER BY link")["along"][link]
    return np.where((start <= end) == along, lines, shapely.reverse(lines))


def ends(work: Work, layout: Layout, shape: np.ndarray, is_line: np.ndarray) -> Columns:
    places = gazetteer(work)
    lines = places.ends_of(as_travelled(work, layout, shape[is_line]))
    middle = shapely.centroid(shape[~is_line])
    at = places.place_at(middle)
    junctions = (np.where(at.astype(bool), at, side) for side in places.behind_and_ahead(middle, middle))
    return {
        name: np.concatenate(both)
        for name, *both in zip(("from_name", "to_name"), lines, junctions, strict=True)
    }


def track_pieces(layout: Layout, at_junction: np.ndarray) -> Columns:
    """A line section is the whole of its links, and a junction a point on each."""
    link = np.concatenate([np.arange(len(layout.lines)), layout.link[at_junction]])
    offset = layout.offset[at_junction]
    return {
        "owner": np.concatenate([layout.line_section, layout.section[at_junction]]),
        "link": link,
        "link_id": layout.links["link_id"][link],
        "from_m": np.concatenate([np.zeros(len(layout.lines)), offset]),
        "to_m": np.concatenate([layout.links["length_m"], offset]),
    }


def describe_sections(work: Work, layout: Layout) -> None:
    links, line_section = layout.links, layout.line_section
    count = layout.section.max(initial=line_section.max()) + 1
    is_line = np.arange(count) <= line_section.max()
    at_junction = ~is_line[layout.section]
    shape = shapes(layout, at_junction)
    pieces = track_pieces(layout, at_junction)

    up, down = (
        np.bincount(line_section, links[f"{way}_trains"] * links["length_m"], count) for way in ("up", "down")
    )
    two_way = np.minimum(up, down) >= TWO_WAY_SHARE * (up + down)
    members = np.unique(np.column_stack([pieces["owner"], pieces["link"]]), axis=0)
    first, link_id = firsts(members[:, 0], count), links["link_id"][members[:, 1]]
    sections = {
        "section": np.arange(count),
        "section_type": np.where(is_line, "line", "junction"),
        "direction": np.select([two_way, up > down], ["both", "up"], "down"),
        **ends(work, layout, shape, is_line),
        "length_m": pa.array(np.bincount(line_section, links["length_m"], count).round(1), mask=~is_line),
        "link_ids": pa.ListArray.from_arrays(first, link_id),
        "geometry": shapely.to_wkb(shape),
    }
    work.bind(
        described_sections=sections,
        track_pieces=pieces,
        line_sections={"link": np.arange(len(line_section)), "section": line_section},
        section_members={"link": layout.link, "section": layout.section},
    )
