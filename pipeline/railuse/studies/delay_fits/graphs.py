"""The queries of `railuse delays`. The report runs the fits too."""

from railuse.engine.graph import Graph
from railuse.feeds.tables import PLANNING_RULES
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.speeds.tables import LEG_SLACK
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.delay_fits.tables import SECTION_FITS
from railuse.studies.graphs import supplied

FITS = Graph(
    (SECTION_DELAYS, LOCATIONS, LEG_SLACK, PLANNING_RULES),
    asks=("section_fits", "losing_places"),
    constants={
        "significant_t": 2.0,  # about 95% confidence
        "fewest_services": 3,  # a line passes exactly through any two
    },
)
PREDICTION = Graph((TRAIN_CALLS,), supplied=(supplied(SECTION_FITS),), asks=("predicted_lateness",))

GRAPHS = {"railuse delays": FITS, "railuse delays --train": PREDICTION}
