"""What the causes of delay are traced by: the figures, and what Python gives the queries."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.limits import ECHO_S, ROUNDING_S

SHORTEST_RESTART_S, LONGEST_RESTART_S = 10, 180  # the limits on what a day can make the time to move off

RULES = {
    # Holds
    "echo_s": ECHO_S,
    "rounding_s": ROUNDING_S,
    "regained_s": 30,  # what a train may make up between a wait and its next timing point
    "nearby_s": 1200,  # of booked running: a report says how late a train was this far away
    "overnight_s": 7200,  # a train of the day before is in view if it ran this near to midnight
    "first_signal_s": 3 * ROUNDING_S,  # after leaving its origin, by when a train has passed a signal
    "dropped_s": 30,  # the mean of the seconds that TRUST leaves off its times
    "fewest_alike": 5,  # trains of one kind over one step, to show its usual time and spread
    "fewest_in_berth": 3,  # failing that, trains of any kind in the berth
    "fewest_legs": 8,  # between two timing points, to show what is usually lost there
    "usual_quantile": 0.4,  # of those losses: below the median, as some of them are real delays
    # Waits, from steps
    "longest_unseen_s": 3600,  # a train is not taken to be in a berth for longer without steps at both ends
    "setting_s": 90,  # a route is set this long before a train takes it, and released this long after
    "single_line_s": 1200,  # the longest run over a single line between two signals
    "at_once_s": 30,  # trains cannot start over conflicting routes this close together
    "plainly_held_s": 60,  # a train that waits this long for the berth ahead shows how soon trains move off
    "longest_restart_s": LONGEST_RESTART_S,
    "slot_s": 600,  # steps are sifted by slots of this length for those near a hold
    "latest_in_berth": 8,  # the most trains that are looked at in the berth ahead
    # Waits, from timing points
    "headway_s": 180,  # a train that is reported this soon after another may have been held by it
    "long_section_s": 600,  # the longest that a moving train is taken to keep the signal behind it at danger
    "plain_line_m": 500,  # two routes with more than this in common share a line, and do not just cross
    "track_before_s": 60,  # the running before a timing point in which two trains' tracks are compared
    "track_after_s": 120,  # and after it
    "latest_at_point": 12,  # the most trains that are looked at there
    # Incidents
    "slowed_s": 120,  # the least loss that can be part of one
    "report_weight": 2 / 3,  # of a loss between timing points, against one that steps show
    "spreads": 6,  # median absolute deviations; about four standard deviations
    "signals_apart": 3,  # the furthest that two stands of one incident are from each other
    "lull_s": 900,  # it is over when no train has been stopped for this long
    "trains_in_turn": 3,  # this many slowed in one place are no coincidence
}

QUERIES = Graph(
    supplied=(
        Supplied("anomaly_clusters", "The cluster that each anomaly is in", "loss BIGINT, cluster INTEGER"),
        Supplied(
            "midway_points", "Where each incident between two reports is put", "loss BIGINT, geometry BLOB"
        ),
        Supplied(
            "track_pieces",
            "Each incident's point on the track, and the places around it",
            """owner VARCHAR, link_id VARCHAR, from_m DOUBLE, to_m DOUBLE,
            behind VARCHAR, ahead VARCHAR, within VARCHAR""",
        ),
    ),
    aliases={"named_lines": "link_names"},
    asks=(
        *("step_span", "restarts", "anomaly_pairs", "midway_links", "incident_links", "corridors"),
        *("trains", "call_timings", "berth_stays", "waits"),
    ),
    constants=RULES,
    joined_as_written=("berth_stays",),
)
