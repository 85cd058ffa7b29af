"""Running a graph: what is made, in which order, and when it is freed."""

import random

import numpy as np
import pytest

from railuse.engine.graph import Graph, Supplied
from railuse.engine.workspace import NotSuppliedError, Workspace
from railuse.errors import RailuseError
from railuse.lake.database import connect

NUMBERS = Supplied("numbers", "", "n INTEGER")


@pytest.fixture
def db():
    with connect(threads=1) as db:
        yield db


def watched(db, graph, **parameters):
    made = []
    return Workspace(db, graph, parameters, on_made=lambda name, _: made.append(name)), made


def held(db):
    """As DuckDB has it."""
    return {name for (name,) in db.sql("SELECT table_name FROM information_schema.tables").fetchall()}


def test_only_what_an_ask_needs_is_run_and_kept_only_while_needed(db, sql):
    sql(base="SELECT 1 AS n", east="FROM base", west="FROM base", pair="FROM east, west", other="FROM base")
    space, made = watched(db, Graph(asks=("pair", "other")))
    assert space.rows("FROM pair") == space.rows("FROM pair") == [(1, 1)]
    assert (made, held(db)) == (["base", "east", "west", "pair"], {"base", "pair"})
    space.rows("FROM other")
    assert held(db) == {"pair", "other"}
    space.release("pair")
    assert (made[4:], held(db)) == (["other"], {"other"})


def test_a_view_keeps_what_it_reads_and_its_own_parameters(db, sql):
    sql(base="SELECT 1 AS n", named="SELECT n, $name, $name_too FROM base", last="FROM shown")
    graph = Graph(
        asks=("last", "named"), aliases={"shown": "named"}, views=("named",), constants={"name_too": [2]}
    )
    space = Workspace(db, graph, {"name": "King's $name_too"})
    assert space.rows("FROM last") == space.rows("FROM named") == [(1, "King's $name_too", [2])]
    assert held(db) == {"base", "named", "last"}
    space.release("named")
    assert held(db) == {"last"}


def test_a_batch_runs_again_only_what_depends_on_it(db, sql):
    sql(
        base="SELECT 10 AS ten",
        sums="SELECT ten + n AS n FROM base, numbers",
        scaled="SELECT n * $by FROM sums",
    )
    space, made = watched(db, Graph(supplied=(NUMBERS,), asks=("scaled",)))
    found = []
    for n in (1, 2):
        with space.given(numbers={"n": [n]}):
            found += [space.value("FROM scaled", by=by) for by in (1, 100)]
        assert held(db) == {"base"}
    assert found == [11, 1100, 12, 1200]
    assert made == ["numbers", "base", "sums", "scaled", "scaled", "numbers", "sums", "scaled", "scaled"]


def test_supplied_rows_take_their_declared_columns(db):
    space = Workspace(db, Graph(supplied=(Supplied("rows", "", "n INTEGER, name VARCHAR"),), asks=("rows",)))
    types = "SELECT typeof(any_value(n)), typeof(any_value(name)), count(*) FROM rows"
    some = {"spare": [0], "name": np.array([None], object), "n": np.array([7])}
    assert space.records("FROM rows", rows=some) == [{"n": 7, "name": None}]
    assert space.rows(types, rows=some) == [("INTEGER", "VARCHAR", 1)]
    assert space.rows(types, rows=dict.fromkeys(some, np.zeros(0))) == [("INTEGER", "VARCHAR", 0)]
    with pytest.raises(KeyError, match="name"):
        space.bind(rows={"n": [1]})


def test_nothing_is_bound_twice_or_read_undeclared_or_unsupplied(db, sql):
    sql(total="SELECT sum(n) * $by FROM numbers")
    space = Workspace(db, Graph(supplied=(NUMBERS,), asks=("total",), constants={"fixed": 1}))
    with pytest.raises(NotSuppliedError, match="numbers"):
        space.value("FROM total")
    space.bind(numbers={"n": [1, 2]})
    with pytest.raises(NotSuppliedError, match=r"\$by"):
        space.value("FROM total")
    with pytest.raises(LookupError, match="numbers is not among"):
        space.value("FROM numbers")
    assert space.value("FROM total", by=2) == 6
    for again in ({"numbers": {"n": [3]}}, {"fixed": 2}):
        with pytest.raises(ValueError, match="bound twice"):
            space.bind(**again)
    with pytest.raises(ValueError, match="fixed is bound twice"):
        space.graph | Graph(constants={"fixed": 2})


def test_an_unknown_name_or_a_cycle_is_named(sql):
    sql(lost="FROM nowhere", top="FROM hen", hen="FROM egg", egg="FROM hen")
    with pytest.raises(RailuseError, match=r"lost\.sql: nowhere is not an input"):
        _ = Graph(asks=("lost",)).queries
    with pytest.raises(RailuseError, match=r"read each other: hen, egg\.$"):
        _ = Graph(asks=("top",)).queries


@pytest.mark.parametrize("seed", range(25))
def test_any_graph_gives_right_rows_runs_nothing_twice_and_frees_everything(db, sql, seed):
    draw, names = random.Random(seed), [f"q{n}" for n in range(9)]
    reads = {name: draw.sample(names[:n], min(n, draw.randint(0, 3))) for n, name in enumerate(names)}
    varies = {name: draw.random() < 0.2 for name in names}
    own = {name: "$turn" if varies[name] else "1" for name in names}
    sql(
        **{name: f"SELECT {own[name]}{''.join(f' + (FROM {r})' for r in reads[name])} AS n" for name in names}
    )
    graph = Graph(asks=tuple(draw.sample(names, 4)), views=tuple(draw.sample(names, 3)))

    def expected(name, turn):
        return (turn if varies[name] else 1) + sum(expected(read, turn) for read in reads[name])

    space, made = watched(db, graph)
    for turn in (5, 50):
        with space.given(turn=turn):
            for name in draw.sample(graph.asks, 4):
                assert space.value(f"FROM {name}") == expected(name, turn)
    for name in graph.queries:
        assert made.count(name) == 1 + ("turn" in graph.upstream[name])
    space.release(*graph.asks)
    # What a batch reads stays, since the engine cannot know that there will be no more.
    for_batches = {read for name in graph.queries if "turn" in graph.upstream[name] for read in reads[name]}
    assert held(db) <= {each for name in for_batches for each in graph.upstream[name]}


@pytest.mark.parametrize("views", [(), ("wrong",)])
@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ("m", '"m" not found.*LINE 3'),
        ("nothing_(n)", "nothing_ does not exist.*LINE 3"),
        ("$by", "by has no value"),
    ],
)
def test_a_mistake_in_a_query_names_its_file(db, sql, views, mistake, said):
    sql(base="SELECT 1 AS n", wrong=f"-- A purpose.\nSELECT\n{mistake}\nFROM base", last="FROM wrong")
    with pytest.raises(RailuseError, match=rf"(?s)^\S+/wrong.sql: .*{said}"):
        Workspace(db, Graph(asks=("last",), views=views)).rows("FROM last")


@pytest.mark.parametrize("read", [Workspace.rows, Workspace.arrow])
@pytest.mark.parametrize("views", [(), ("wrong",), ("wrong", "last")])
@pytest.mark.parametrize("mistake", ["n::INT", "error(n)", "127::TINYINT + length(n)::TINYINT"])
def test_a_query_that_fails_on_its_rows_is_named_even_as_a_view(db, sql, read, views, mistake):
    sql(base="SELECT 'x' AS n", wrong=f"SELECT {mistake} FROM base", last="FROM wrong")
    with pytest.raises(RailuseError, match=r"/wrong.sql: [\w ]+ Error") as raised:
        read(Workspace(db, Graph(asks=("last",), views=views)), "FROM last")
    assert "base.sql" not in str(raised.value)


@pytest.mark.parametrize("views", [(), ("loud",)])
def test_the_case_that_the_hash_ignores_changes_no_result(db, sql, views):
    sql(loud="SELECT $By AS Trains, {Near: 1} AS PAIR")
    space = Workspace(db, Graph(asks=("loud",), views=views, constants={"by": 2}))
    assert space.records("FROM loud") == [{"trains": 2, "pair": {"near": 1}}]


def test_an_unknown_name_comes_with_the_queries_that_led_to_it(sql):
    sql(mine="FROM theirs", theirs="FROM their_input")
    with pytest.raises(RailuseError, match=r"their_input is not an input.* The way to it is: mine, theirs\."):
        _ = Graph(asks=("mine",)).queries


def test_two_files_of_one_name_are_refused(db, sql, tmp_path):
    (tmp_path / "sql/other").mkdir()
    sql(**{"base": "SELECT 1", "other/base": "SELECT 2"})
    with pytest.raises(RailuseError, match=r"other/base.sql: .*sql/base.sql has the same name"):
        Workspace(db, Graph(asks=("base",))).rows("FROM base")
