"""How well berths are placed across Britain, beside the published results of Gordon (2023).

    railuse network --inbox DATA/reference --lake LAKE
    python benchmarks/berths.py LAKE DATA

DATA holds `reference/`, Gordon's positions in `baseline/`, and in `feeds/` the TD recordings that serve as the
test. They must not have been in the lake's inbox.
"""

import gzip
import re
from pathlib import Path

import orjson
import pyarrow as pa

SAMPLES = ("td-2017-01-19.json.gz", "td-2026-03-17.json.gz")
FAR_M = 10_000
WELWYN = ("0628", "0626", "0624", "0620", "0604", "0629")
# The berths of 1P93 on 21 July 2023, from Tables 2.4 and 2.3 of the thesis, which omit 0746 to 0658.
TABLE_2_4 = "PB:0282 PB:0278 PB:0274 PB:0270 PB:0266 PB:K798 Y8:0798 Y8:0778 Y8:0774 Y8:0770 Y8:0766 Y8:0762 Y8:0750 Y8:0746"
TABLE_2_3 = (
    "Y8:0658 Y8:0652 Y8:0640 Y8:0636 Y8:0632 Y8:0628 Y8:0626 Y8:0624 Y8:0620 Y8:0604 Y8:0592 Y8:0586 Y8:0580"
)


def recorded_steps(file: Path) -> pa.Table:
    text = gzip.decompress(file.read_bytes())
    return pa.Table.from_pylist([orjson.loads(body) for body in re.findall(rb'"CA_MSG":\s*(\{.*?\})', text)])
