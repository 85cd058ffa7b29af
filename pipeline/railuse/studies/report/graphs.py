"""The queries of `railuse report`."""

from railuse.engine.graph import Graph
from railuse.stages.catalogue import table_named
from railuse.stages.limits import ROUNDING_S
from railuse.studies.delay_fits.tables import LOSING_PLACES
from railuse.studies.graphs import TERMINUS_CALLS, supplied

# The first says which days are built.
READS = """
    utilisation link_use corridors corridor_use platform_use capacity capacity_days capacity_sections
    trains train_calls train_steps train_reports path_points feed_gaps
    punctuality section_delays incidents initial_delays knock_on
    track_links link_names locations place_names berths
    prediction_totals doubtful_locations day_checks"""
# A line for each part of the page: its evidence, running, use, delay, map and data quality.
ASKS = """
    day_feeds compared_hours utilisation report_operators whole_feed_gaps
    outcomes_by_day outcomes_by_hour operator_punctuality
    busiest_corridors fullest_places busiest_platforms
    incidents worst_incidents incident_routes incident_runs initial_delays knock_on knock_on_totals
        initial_delay_totals section_delays worst_losing_places
    track_links corridor_means link_means delay_spots map_places
    matching_by_day berth_methods longest_gaps check_warnings doubtful_places"""

REPORT = Graph(
    tuple(map(table_named, READS.split())),
    supplied=(supplied(LOSING_PLACES),),
    asks=tuple(ASKS.split()),
    constants={
        "most_rows": 10,  # of a table
        "most_spots": 300,  # of each kind; more would hide the map
        "slight_gap": 0.01,  # a share of the planned trains too small to qualify every figure for
        "vstp_share": 0.5,  # with more of a day's trains than this, VSTP is its timetable
        "terminus_calls": TERMINUS_CALLS,
        "reach_m": 12_000,  # a train graph shows this far each side of its incident
        "before_s": 1200,  # and this long before it, for the usual running
        "after_s": 1800,  # and this long after it, for the queue to clear
        "longest_run_s": 7200,  # a line that enters the graph begins and ends within this of its edges
        "rounding_s": ROUNDING_S,
    },
)

GRAPHS = {"railuse report": REPORT}
