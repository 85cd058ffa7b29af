"""Follow steps from berth to berth into chains, and chains into runs."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.arrays import Columns, components
from railuse.engine.work import Work
from railuse.engine.workspace import no_rows
from railuse.stages.trains.graphs import CHAINED_MESSAGES, STANDING_S

BATCH_ROWS = 1 << 18
MOST_BETWEEN = 64  # messages with the same description between a step and the one that it follows
MOST_IN_A_SECOND = 8


def like_the_last(*columns: np.ndarray) -> np.ndarray:
    alike = np.logical_and.reduce([column[1:] == column[:-1] for column in columns])
    return np.concatenate([[False], alike])


def heads(parent: np.ndarray) -> np.ndarray:
    """The start of each row's chain, where a start is its own parent. In a ring it is some other member."""
    head = parent
    for _ in range(len(parent).bit_length()):
        head, last = head[head], head
        if np.array_equal(head, last):
            break
    return head


def parents(messages: Columns, steps: np.ndarray) -> np.ndarray:
    """For each step, the one that brought its description into the berth, or else itself.

    A description that was cancelled, interposed afresh or left standing in between follows nothing: any of
    those can be one train ending and another starting. TD has no order within a second, so the search goes
    back from the end of the step's own second.
    """
    description, left, entered, is_step = (
        messages[c] for c in ("description", "berth_left", "berth_entered", "is_step")
    )
    second = messages["time_ms"] // 1000
    parent = np.arange(len(description))
    opens = ~like_the_last(description, second)
    other = np.flatnonzero(np.append(opens[1:], True))[np.cumsum(opens)[steps] - 1]
    for _ in range(MOST_BETWEEN):
        apart_s = second[steps] - second[other]
        near = (other >= 0) & (description[other] == description[steps]) & (apart_s <= STANDING_S)
        follows = near & is_step[other] & (entered[other] == left[steps]) & (other != steps)
        parent[steps[follows]] = other[follows]
        searching = near & ~follows & ((apart_s == 0) | (left[other] != left[steps]))
        steps, other = steps[searching], other[searching] - 1
    return parent


def find_chains(messages: Columns) -> Columns:
    """The rest of CHAINED_MESSAGES for all the messages of some descriptions, with chains numbered from 0."""
    is_step = messages["is_step"]
    row = np.arange(len(is_step))
    parent = parents(messages, row[is_step])

    # A chain neither forks nor, as steps within one second can, comes back to its start.
    later = row[parent != row]
    first_child = np.full(len(row), len(row))
    np.minimum.at(first_child, parent[later], later)
    parent = np.where(first_child[parent] == row, parent, row)
    head = heads(parent)
    in_ring = parent[head] != head
    parent, head = np.where(in_ring, row, parent), np.where(in_ring, row, head)

    later = row[parent != row]
    ends = is_step.copy()
    ends[parent[later]] = False
    starts = is_step & (parent == row)
    same_time = later[messages["time_ms"][later] == messages["time_ms"][parent[later]]]
    turn = np.zeros(len(row), np.int8)
    for _ in range(MOST_IN_A_SECOND):
        turn[same_time] = turn[parent[same_time]] + 1
    chain = np.where(is_step, np.cumsum(starts)[head] - 1, -1)
    return {"chain": chain, "turn": turn, "starts": starts, "ends": ends}


def whole_descriptions(batches: pa.RecordBatchReader) -> Iterator[pa.Table]:
    """The same rows, cut only between descriptions, so that memory does not grow with the day."""
    held = batches.schema.empty_table()
    for batch in batches:
        held = pa.concat_tables([held, pa.table(batch)])
        cut = pc.index(held["description"], held["description"][-1]).as_py()
        if cut:
            yield held[:cut]
            held = held[cut:]
    if len(held):
        yield held


def chain_messages(work: Work) -> tuple[pa.Table, int]:
    """Each distinct message in view, with its chain if it is a step, and the number of chains."""
    moves = work.arrays("SELECT is_step, berth_left, berth_entered FROM td_moves")
    schema = no_rows(CHAINED_MESSAGES).schema
    parts, chains = [], 0
    for part in whole_descriptions(work.relation("FROM sorted_messages").to_arrow_reader(BATCH_ROWS)):
        messages = {name: part[name].to_numpy() for name in part.column_names}
        distinct = ~like_the_last(*messages.values())
        messages = {name: column[distinct] for name, column in messages.items()}
        chained = find_chains(messages | {name: moves[name][messages["move"]] for name in moves})
        chained["chain"][chained["chain"] >= 0] += chains
        chains += int(chained["starts"].sum())
        parts.append(pa.record_batch(messages | chained, schema))
    work.release("sorted_messages")
    return pa.Table.from_batches(parts, schema), chains


def first_chains(work: Work, chains: int) -> Columns:
    links = work.arrays("FROM chain_links")
    work.release("chain_links")
    parent = np.arange(chains)
    parent[links["later"]] = links["earlier"]
    return {"chain": np.arange(chains), "first_chain": heads(parent)}


def run_journeys(work: Work, chains: int) -> Columns:
    run = np.arange(1 + chains)  # a run has the rank of its first chain, from 1
    joins = work.arrays("FROM run_joins")
    return {"run": run, "journey": components(len(run), joins["earlier"], joins["later"])}
