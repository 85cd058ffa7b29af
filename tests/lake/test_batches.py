"""A file's bytes depend on its rows alone, since later stages go stale by its digest."""

import random
from contextlib import closing
from itertools import pairwise

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from railuse.lake import batches
from railuse.lake.database import connect
from railuse.lake.schema import INT, TEXT, Column, Table

TABLE = Table("calls", "call", (Column("tiploc", TEXT, "Where"), Column("seq", INT, "Order")))
NAMES = ["VICTRIC", "CLPHMJC", "ECROYDN", "", "Llanfair\N{LATIN SMALL LETTER W WITH CIRCUMFLEX}", None]


def written(file, pieces):
    with connect(threads=1) as db, closing(batches.BatchWriter(db, TABLE, file)) as writer:
        for piece in pieces:
            writer.write(piece)
    return file.read_bytes()


def coded(rows, rng):
    """By a dictionary in any order, with repeats, nulls and a name that is not used."""
    names = rng.sample([*NAMES * rng.randint(1, 2), "UNUSED"], len(NAMES) + 1) + NAMES
    codes = [
        rng.choice([n for n, name in enumerate(names) if name == value])
        for value in rows["tiploc"].to_pylist()
    ]
    return rows.set_column(0, "tiploc", pa.array(names).dictionary_encode().take(pa.array(codes, pa.int32())))


@pytest.mark.parametrize("seed", range(20))
def test_any_batches_of_plain_or_coded_text_give_the_same_file(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(batches, "GROUP_ROWS", 40)
    rng = random.Random(seed)
    count = rng.choice([1, 39, 40, 80, 131])
    names = rng.choices(rng.sample(NAMES, rng.randint(1, len(NAMES))), k=count)
    rows = pa.table({"tiploc": pa.array(names, pa.string()), "seq": pa.array(range(count), pa.int32())})
    cuts = [0, *sorted(rng.choices(range(count), k=4)), count]
    pieces = [rows[start:end] for start, end in pairwise(cuts)]

    whole = written(tmp_path / "whole", [rows])
    assert pq.read_table(tmp_path / "whole").equals(rows)
    assert written(tmp_path / "plain", pieces) == whole
    assert written(tmp_path / "coded", [coded(piece, rng) for piece in pieces]) == whole


def test_a_dictionary_with_repeats_and_nulls_is_tidied():
    given = pa.DictionaryArray.from_arrays([3, 1, None, 0, 2], ["A", None, "B", "A", "UNUSED"])
    tidied = batches.coded(pa.chunked_array([given]))
    assert tidied.dictionary.to_pylist() == ["A", "B"]
    assert tidied.to_pylist() == ["A", None, None, "A", "B"]
