"""The stage that measures delay."""

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import PUNCTUALITY, SECTION_DELAYS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAIN_REPORTS, TRAINS

SECTIONS = Stage(
    "section_delays",
    "Measure the time lost in each run and dwell, and each operator's punctuality",
    "railuse.stages.section_delays.measure:build",
    inputs=(Input(TRAINS), Input(TRAIN_CALLS), Input(TRAIN_REPORTS), Input(LOCATIONS)),
    outputs=(SECTION_DELAYS, PUNCTUALITY),
    queries=Graph(
        asks=("known_feeds", "sections"),
        constants={
            "one_station_m": 400,  # timing points this close are one station
            "silent_calls": 10,  # with none of this many calls timed, a station is not a reporting point
            "on_time_s": 60,  # the industry's measures: less late than this is On Time,
            "ppm_s": 300,  # than this passes PPM,
            "long_distance_ppm_s": 600,  # or than this for a long-distance train
        },
        views=("section_delays",),
    ),
    settings=("delays.threshold_s", "delays.long_distance_operators", "delays.mixed_distance_operators"),
    version=2,
)

STAGES = (SECTIONS,)
