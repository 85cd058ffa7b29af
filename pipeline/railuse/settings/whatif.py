"""Settings for blockage simulations."""

from typing import Literal

from pydantic import Field

from railuse.settings.capacity import CapacitySettings
from railuse.settings.section import Section

DAY_S = 86_400


class WhatifSettings(Section):
    order: Literal["planned", "first_come", "best"] | None = Field(
        None,
        description="Who goes first: `planned`, `first_come` or `best`. Unset, `reorder` decides.",
    )
    reorder: bool = Field(True, description="With no `order`: `first_come` if true, else `planned`")
    history_days: int = Field(
        28, ge=0, description="Earlier days from which running times, dwells and headways are learned"
    )
    headway_s: int = Field(
        120,
        ge=0,
        le=DAY_S,
        description="Between trains at a junction or timing point, unless learned",
    )
    clearing_s: int = Field(
        15, ge=0, le=DAY_S, description="From one train leaving a block to the next entering"
    )
    dwell_s: int = Field(30, ge=0, le=DAY_S, description="Shortest stop, unless learned")
    longest_turnround_s: int = Field(1800, ge=0, le=DAY_S, description="No turnround needs longer than this")
    shortest_turnround_s: int = Field(
        300, ge=0, le=DAY_S, description="Halving a turnround stops at this; so does a reversal"
    )
    layover_s: int = Field(
        7200,
        ge=0,
        le=DAY_S,
        description="A working with a longer wait is ignored, unless an association gives it",
    )
    longest_block_m: float = Field(
        CapacitySettings().longest_block_m,
        ge=0,
        description="Signals further apart make no block. Unset, it follows `capacity.longest_block_m`.",
    )
    replatform_at: int = Field(
        3, ge=1, description="A station with this many platforms in use finds one for a late train"
    )
    acceleration_ms2: float = Field(0.5, ge=0.05, description="Of a train that was stopped")
    braking_ms2: float = Field(0.7, ge=0.05, description="Of a train that has to stop")
    speed_mph: float = Field(15, ge=1, le=200, description="Speed over the other line in a partial blockage")
    penalty_minutes: float = Field(
        60, ge=0, le=1e9, description="Delay minutes that one cancellation counts as"
    )
    late_s: int = Field(60, ge=1, description="The service has recovered once no train is this late")

    @property
    def ordering(self) -> str:
        return self.order or ("first_come" if self.reorder else "planned")

    @property
    def keeps_order(self) -> bool:
        return self.ordering == "planned"
