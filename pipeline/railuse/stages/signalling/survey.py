"""Survey the berths: place each by the best evidence that it has, then route the steps between them."""

from typing import Any

import numpy as np
import pyarrow as pa

from railuse.engine.work import Work
from railuse.stages.signalling.candidates import load_candidates
from railuse.stages.signalling.evidence import gather
from railuse.stages.signalling.infill import place_between, place_beyond, share_at_fringes
from railuse.stages.signalling.matching import match_signals
from railuse.stages.signalling.numbering import place_by_number
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.rails import Rails, load_rails
from railuse.stages.signalling.referencing import point_column
from railuse.stages.signalling.review import move_to_own_track, withdraw_scattered
from railuse.stages.signalling.smart import place_from_smart
from railuse.stages.signalling.step_routes import learn_directions, step_columns


def position_columns(rails: Rails, positions: Positions) -> dict[str, Any]:
    unplaced, spots = ~positions.placed, positions.spots
    return {
        "node": np.arange(len(unplaced)),
        "place": pa.array(positions.place, mask=unplaced),
        "signal_id": positions.signal_id,
        "link_id": pa.array(rails.link_ids, pa.string()).take(pa.array(spots.link, mask=unplaced)),
        "offset_m": pa.array(spots.offset.round(2), mask=unplaced),
        "direction": pa.array(spots.direction, mask=unplaced),
        "method": positions.method,
        "confidence": pa.array(positions.confidence.round(2), mask=unplaced),
        "reason": positions.reason,
        "geometry": point_column(*positions.xy.T),
    }


def build(work: Work) -> None:
    rails, evidence = load_rails(work), gather(work)
    positions = Positions.empty(len(evidence.group))
    match_signals(rails, evidence, load_candidates(work), positions)
    move_to_own_track(rails, evidence, positions)
    share_at_fringes(evidence, positions)
    learn_directions(rails, evidence, positions)
    # From the most exact method to the least. Each takes what is still unplaced and builds on the rest.
    place_between(rails, evidence, positions)
    place_from_smart(rails, evidence, positions)
    share_at_fringes(evidence, positions)
    place_between(rails, evidence, positions)
    withdraw_scattered(evidence, positions)
    place_beyond(rails, evidence, positions)
    place_by_number(work, rails, positions)
    share_at_fringes(evidence, positions)
    withdraw_scattered(evidence, positions)
    learn_directions(rails, evidence, positions)
    work.bind(
        berth_positions=position_columns(rails, positions),
        routed_steps=step_columns(rails, evidence, positions),
    )
