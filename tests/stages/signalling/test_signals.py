import json

from inbox_files import Place
from main_line import DOWN, UP, asset, double_track, east, place_signals, signals
from railway import EAST, NORTH, link

from railuse.engine.runner import Run, ensure
from railuse.settings import Settings
from railuse.stages.catalogue import PRODUCERS, STAGES


def test_descriptions_give_names_and_roles():
    expected = {
        "SIG:TL450(CO) LEWISHAM": ("TL450", "main"),
        "SIG:T015 (CO) PADDED": ("T15", "main"),
        "SIG:CP 1495(PL) DEPOT": ("CP1495", "shunt"),
        "SIG:EO708R(CO)": ("EO708R", "repeater"),
        "SIG:LR49BR(BS)": ("LR49BR", "banner"),
        "SIG:LR51(BF) BANNER WITHOUT A SUFFIX": ("LR51BR", "banner"),
        "SIG:G720 SUB(PL) DOCK": ("G720", "subsidiary"),
        "SIG:UR159CA(CO)": ("UR159", "co-acting"),
        "SIG:AB12 RIVERSIDE(SM)": ("AB12", "main"),
        "SIG:EY1-47(CO) NUMBER ONE BOX": ("EY1-47", "main"),
        "SIG:L613-BI(CO)": ("L613", "main"),
        "sig:k628": ("K628", "main"),
        "SIG:UP DIST(SM) HALT": (None, "other"),
        "'); DROP TABLE signals; --": (None, "other"),
        None: (None, "other"),
    }
    rows = place_signals([{"description": description} for description in expected])
    assert [(row["signal_id"], row["role"]) for row in rows] == list(expected.values())


def test_a_signal_is_on_its_own_track_at_its_mileage_and_faces_its_trains():
    down, up = place_signals([asset("K1", 2500, DOWN), asset("K2", 4100, UP)])
    assert (down["link_id"], down["offset_m"], down["direction"], east(down)) == ("TST-D1", 500, 1, 2500)
    assert (up["link_id"], up["direction"], up["method"]) == ("TST-U2", -1, "mileage")


def test_fallbacks_say_what_they_did_and_failures_say_why():
    rows = place_signals(
        [
            asset("K1", 2500, "1200"),
            asset("K2", 24_010),
            asset("K3", 40_000),
            asset("K4", 100, elr="XYZ"),
            asset("K5", None),
        ]
    )
    assert [(row["method"], row["link_id"]) for row in rows[:2]] == [
        ("neighbouring_track", "TST-U1"),
        ("end_of_track", "TST-D11"),
    ]
    assert [row["geometry"] for row in rows[2:]] == [None] * 3
    assert len({row["reason"] for row in rows[2:]}) == 3


def test_coordinates_need_no_mileage_and_prefer_the_listed_track():
    nearer_up = {"easting_m": EAST + 300, "northing_m": NORTH + 1}
    in_a_field = {"easting_m": EAST + 300, "northing_m": NORTH + 5000}
    near, far = place_signals([asset("K1", None, DOWN, **nearer_up), asset("K3", None, **in_a_field)])
    assert (near["link_id"], near["offset_m"], near["method"]) == ("TST-D0", 300, "coordinates")
    assert far["link_id"] is None


def test_the_main_head_stands_for_a_signal_but_not_for_a_distant_one_of_its_name():
    heads = [asset("K1SUB", 500, form="PL"), asset("K1", 505), asset("K1", 505), asset("K1", 20_000)]
    assert [row["principal"] for row in place_signals(heads)] == [False, True, False, True]


def test_odd_and_even_numbers_settle_which_way_signals_face_on_single_line():
    single = link("S", (24_000, 0), (26_000, 0)) | {"start_yards": 24_000, "end_yards": 26_000}
    assets = [*signals(), asset("K201", 25_000, "3400"), asset("K202", 25_000, "3400")]
    rows = place_signals(assets, track_model=[*double_track(), single])
    assert [row["direction"] for row in rows[-2:]] == [1, -1]


def test_an_override_moves_the_nearest_signal_of_that_name_or_adds_one():
    pins = [
        {"kind": "signal", "code": "k001", "elr": "TST", "track_id": UP, "mileage_yards": 3000},
        {"kind": "signal", "code": "K9", "link_id": "TST-D3"},
        {"kind": "signal", "code": "K3", "link_id": "no such link"},
    ]
    added, moved, distant, unmoved = place_signals(
        [asset("K1", 500), asset("K1", 500, elr="FAR"), asset("K3", 900)],
        track_model=double_track() + double_track("FAR", 200_000),
        overrides=pins,
    )
    assert (added["signal_id"], added["method"], east(added)) == ("K9", "override", 7000)
    assert (moved["link_id"], moved["method"], east(moved)) == ("TST-U1", "override", 3000)
    assert (distant["link_id"], unmoved["method"]) == ("FAR-D0", "mileage")


def test_overrides_that_cannot_be_used_are_named_on_every_run(tmp_path):
    place = Place(tmp_path)
    line = {"type": "LineString", "coordinates": [[EAST, NORTH], [EAST + 1609, NORTH]]}
    fields = {"ASSET_ID": "L1", "ELR": "TST", "TRACK_ID": DOWN, "START": 0.0, "END": 1.0}
    track = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:27700"}},
        "features": [{"type": "Feature", "properties": fields, "geometry": line}],
    }
    pins = "signal,,K7,,L1\nberth,AB,0007,K7,\nberth,AB,0009,K9,\nberth,AB,0011,,L2\nberth,AB,0013,,L1\n"
    place.ingest(
        {"track.geojson": json.dumps(track), "pins.csv": "kind,area_id,code,signal_id,link_id\n" + pins}
    )
    for _ in range(2):
        assert ensure(Run(place.lake, Settings(threads=1), STAGES), PRODUCERS["signals"]).notes == [
            "The override for signal K7 names none in the signal list, so it is added.",
            "The override for berth AB 0009 is not used: signal K9 is not in the signal list.",
            "The override for berth AB 0011 is not used: it names no known track.",
        ]
