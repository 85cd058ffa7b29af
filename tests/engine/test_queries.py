"""What is learned from a query's text."""

import random

import pytest

from railuse.engine.queries import normalised, parse, parse_query, purpose, query_files, query_text, tokens
from railuse.errors import RailuseError


@pytest.mark.parametrize(
    ("select", "reads"),
    [
        ("FROM a, b SEMI JOIN C USING (x) WHERE x IN (FROM d)", "a b c d"),
        ("SELECT 'FROM b', extract(day FROM c), x IS DISTINCT FROM d FROM a -- JOIN e", "a"),
        ("WITH b AS (FROM a) FROM b", "a"),
        ("WITH a AS (FROM a) FROM a", "a"),
        ("WITH RECURSIVE r AS (FROM a UNION FROM r, b) FROM r", "a b"),
        ("FROM (WITH b AS (FROM a) FROM b), b", "a b"),
        ("SELECT (SELECT max(x) FROM b) FROM a UNPIVOT (x FOR y IN (p, q)), range(3)", "b a"),
    ],
)
def test_a_query_reads_the_tables_that_it_does_not_define(select, reads):
    assert parse(select).reads == reads.split()


def test_parameters_are_not_found_in_text_or_comments():
    assert parse("SELECT $b, $a, $a, '$c' -- $d").parameters == ["b", "a"]


def test_no_query_is_changed_by_new_comments_layout_or_case():
    draw = random.Random(0)
    gaps = [" ", "\n", "\r\n\t", " -- it's $new; é\n", " /* FROM x */ "]
    for name in query_files():
        words = [
            text.strip() if text[0] in "'\"" else text.strip().swapcase()
            for kind, text in tokens(query_text(name))
            if kind != "comment"
        ]
        reworded = "".join(word + draw.choice(gaps) * (word != "$") for word in words) + ";"
        assert normalised(reworded) == normalised(query_text(name)), name


@pytest.mark.parametrize(
    "edited",
    ["SELECT 'a b', x >= 2 FROM t", "SELECT 'A b', x >= 1 FROM t", "SELECT 'a  b', x >= 1 FROM t",
     "SELECT 'a b', x > 1 FROM t", "SELECT 'a b', x >= 1.0 FROM t", "SELECT 'a b', x >= 1 FROM t LIMIT 1"],
)  # fmt: skip
def test_any_other_edit_changes_it(edited):
    assert parse(edited).digest != parse("SELECT 'a b', x >= 1 FROM t").digest


def test_a_quoted_name_keeps_its_case():
    assert parse('SELECT 1 AS "Trains"').digest != parse('SELECT 1 AS "trains"').digest


def test_a_query_that_is_not_utf_8_is_named_with_its_line(sql):
    sql(pounds="SELECT 1")
    query_files()["pounds"].write_bytes("SELECT 1\n-- £".encode("cp1252"))
    with pytest.raises(RailuseError, match=r"pounds\.sql, line 2: save the file as UTF-8"):
        parse_query("pounds")


def test_a_purpose_is_the_first_sentence_of_the_opening_comment(sql):
    sql(some="-- Each train, with its\n-- 1.5 coaches. More.\nSELECT 1 -- no", bare="SELECT 1")
    assert (purpose("some"), purpose("bare")) == ("Each train, with its 1.5 coaches", "")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("-- é\nSELECT 1\nFROM FROM", ", line 3: syntax error"),
        ("SELECT 1; SELECT 2", "one SELECT"),
        ("-- nothing", "one SELECT"),
        ("DROP TABLE trains", "SELECT"),
    ],
)
def test_a_broken_query_is_named_with_its_fault(sql, text, fault):
    sql(broken=text)
    with pytest.raises(RailuseError, match=rf"broken\.sql.*{fault}"):
        parse_query("broken")
