"""Settings for following trains: placing berths, matching steps, predicting paths and pairing workings."""

from pydantic import Field

from railuse.settings.section import Section


class NetworkSettings(Section):
    survey_days: int = Field(14, ge=1, description="Days of TD that a berth survey learns from")


class MatchingSettings(Section):
    report_window_s: int = Field(
        120, gt=0, description="How far a TRUST time may be from a step's time plus its SMART offset"
    )
    earliest_s: int = Field(
        1800, ge=0, description="How long before its start a train with no report can be given steps"
    )
    latest_s: int = Field(
        7200, ge=0, description="How long after its end a train not reported there can be given steps"
    )
    margin: float = Field(
        2.0, gt=1, description="How many times better than the next a train must fit a run to be given it"
    )
    hand_over_trains: int = Field(
        3, ge=1, description="How many headcodes must cross between two berths for it to count as a hand-over"
    )
    shortest_gap_s: int = Field(
        600, ge=120, description="The shortest TD silence that can be a gap; for TRUST, three times this"
    )


class PredictionSettings(Section):
    history_days: int = Field(28, ge=0, description="Earlier days whose running a prediction learns from")


class WorkingsSettings(Section):
    layover_s: int = Field(
        7200, ge=60, le=86400, description="The longest booked wait between two workings that are inferred"
    )
    history_days: int = Field(28, ge=0, description="Earlier days from which least turnrounds are learned")
