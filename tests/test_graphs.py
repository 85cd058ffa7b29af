"""Every graph of queries in the project is whole, and declares nothing that it does not use."""

import ast
import re
from collections import Counter
from functools import cache
from importlib import import_module
from pathlib import Path

import grimp
import pytest
from reference_pages import other_graphs, study_tables

from railuse.engine.queries import SQL_FOLDER, purpose, query_files, query_text
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES

GRAPHS = {stage.name: stage.graph for stage in STAGES} | other_graphs()
BY_NAME = {stage.name: stage for stage in STAGES}
TABLE_NAMES = {table.name for table in (*TABLES, *study_tables())}
each_graph = pytest.mark.parametrize("name", GRAPHS)


@cache
def imports():
    return grimp.build_graph("railuse", cache_dir=None)


@cache
def words_in(module):
    """Those in its strings, but not its docstrings, each attribute as `.name` and each keyword as `name=`."""
    nodes = list(ast.walk(ast.parse(Path(import_module(module).__file__).read_text())))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    attributes = {f".{node.attr}" for node in nodes if isinstance(node, ast.Attribute)}
    keywords = {f"{node.arg}=" for node in nodes if isinstance(node, ast.keyword)}
    return (
        attributes
        | keywords
        | set(re.findall(r"\$?\w+", " ".join(text for text in texts if isinstance(text, str))))
    )


def python_words(name):
    """Of all the code that a stage may run, or for another graph of all that is no stage's alone."""
    if name not in BY_NAME:
        modules = imports().modules - {"railuse.__main__"}
        modules = {
            each for each in modules if not each.startswith(("railuse.orchestration", "railuse.synthetic"))
        }
    elif build := BY_NAME[name].build:
        first = build.partition(":")[0]
        modules = {
            m
            for m in imports().find_upstream_modules(first) | {first}
            if m.startswith(("railuse.stages", "railuse.settings"))
        }
    else:
        modules = set()
    return set().union(*(words_in(m) for m in modules if not m.endswith((".graphs", ".stages"))))


def test_query_names_are_unique():
    names = Counter(file.stem for file in SQL_FOLDER.rglob("*.sql"))
    assert [name for name, files in names.items() if files > 1] == []


def test_every_query_is_used():
    assert sorted(set(query_files()).difference(*(graph.queries for graph in GRAPHS.values()))) == []


def test_every_query_opens_with_its_purpose():
    assert [name for name in query_files() if not purpose(name)] == []


@each_graph
def test_every_name_is_known_and_all_that_is_declared_is_read(name):
    graph = GRAPHS[name]
    assert sorted({*graph.sources, *graph.aliases} - set(graph.reads)) == []
    assert sorted({*graph.views, *graph.joined_as_written} - set(graph.queries)) == []


@each_graph
def test_no_name_is_bound_twice(name):
    """Only a table's name may be a query's too: the query makes it in one graph, and others are given it."""
    graph = GRAPHS[name]
    relations = [*(each.name for each in (*graph.inputs, *graph.supplied)), *graph.aliases]
    settings = [path.partition(".")[2] for path in BY_NAME[name].settings] if name in BY_NAME else []
    parameters = ["day", *graph.constants, *settings, *(each.name for each in graph.supplied)]
    for names in (relations + list(query_files().keys() - TABLE_NAMES), parameters):
        assert [each for each, times in Counter(names).items() if times > 1] == []


@pytest.mark.parametrize("name", BY_NAME)
def test_a_stage_reads_another_stages_table_and_does_not_make_it_again(name):
    own = {table.name for table in BY_NAME[name].outputs}
    assert sorted(set(GRAPHS[name].queries) & {table.name for table in TABLES} - own) == []


@each_graph
def test_the_python_reads_what_it_asks_for(name):
    outputs = {table.name for table in BY_NAME[name].outputs} if name in BY_NAME else TABLE_NAMES
    views = {file.stem for file in SQL_FOLDER.glob("views/*.sql")}
    assert sorted(set(GRAPHS[name].asks) - outputs - views - python_words(name)) == []


@pytest.mark.parametrize("name", BY_NAME)
def test_a_stage_reads_each_setting_that_it_declares(name):
    graph = GRAPHS[name]
    read = graph.parameters(graph.queries) | {word[1:] for word in python_words(name) if word[0] in ".$"}
    assert [path for path in BY_NAME[name].settings if path.partition(".")[2] not in read] == []


@pytest.mark.parametrize("name", [name for name in GRAPHS if name != "The lake's views"])  # users give theirs
def test_each_parameter_has_something_to_give_it_a_value(name):
    graph = GRAPHS[name]
    # Python may bind the one row of a query that it asks for.
    asked = " ".join(
        query_text(each) for each in graph.asks if graph.is_query(each) and each not in TABLE_NAMES
    )
    words = python_words(name) | set(re.findall(r"AS (\w+)", asked))
    if name in BY_NAME:
        settings = {"day", *(path.partition(".")[2] for path in BY_NAME[name].settings)}
    else:
        settings = {
            key
            for section in Settings().model_dump().values()
            if isinstance(section, dict)
            for key in section
        }
    unknown = graph.parameters(graph.queries) - settings - set(graph.constants)
    assert sorted(each for each in unknown if not {each, f"{each}="} & words) == []


@each_graph
def test_each_constant_is_used(name):
    graph = GRAPHS[name]
    assert sorted(set(graph.constants) - graph.parameters(graph.queries)) == []
