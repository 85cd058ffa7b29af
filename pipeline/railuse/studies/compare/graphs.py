"""The queries of `railuse compare`."""

from railuse.engine.graph import Graph
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.trains.tables import FEED_GAPS, TRAINS
from railuse.stages.utilisation.tables import LINK_USE, UTILISATION

COMPARE = Graph(
    (UTILISATION, LINK_USE, TRAINS, TRACK_LINKS, FEED_GAPS),
    asks=("link_changes", "operator_changes", "days_cut_short"),
    constants={"long_gap_s": 3600},  # a shorter gap loses few whole trains
)

GRAPHS = {"railuse compare": COMPARE}
