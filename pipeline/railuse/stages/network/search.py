"""The cheapest drivable way over the track: from spot to spot, or through waypoints that may be wrong.

`explore` is the A* search that both use. Its callers stay in this file, since Numba's cache does not notice
an edit to any other. All costs are in metres of plain line.

Each waypoint offers several spots on the track. One search per waypoint carries the best cost of standing at
each spot forward from the few waypoints before it (the Viterbi recurrence), so a waypoint that would force a
detour is skipped for a price.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from railuse.stages.network.graph import Graph, Spots

MOST_SKIPPED = 3
BEAM = 2500.0  # a spot this much dearer than its waypoint's best is not worth finding
BREAK_COST = 150_000.0  # starting a new piece, where the track model offers no way through
SHUNT_COST = 2500.0
SHUNT_M = 100.0  # how far a train draws past a set of points before setting back
OTHER_LINE_COST = 1.15
OTHER_PLATFORM_COST = 600.0
AVOIDED_COST = 1.8  # less than running on the wrong line
AGAINST_COST = 600.0  # of a way that leaves a signal against the way it faces
BEHIND_COST = 150.0  # of one that comes up behind a signal, as a train does in a terminus


class Places(NamedTuple):
    """Place p offers the spots first[p] : first[p + 1]. An offset is measured along its arc."""

    first: np.ndarray
    arc: np.ndarray
    offset: np.ndarray
    cost: np.ndarray
    platform: np.ndarray  # its number, or 0
    x: np.ndarray  # by place: no spot is further than `radius` from this point
    y: np.ndarray
    radius: np.ndarray


class Routes(NamedTuple):
    """Stored route r is arc[first[r] : first[r + 1]]."""

    first: np.ndarray
    arc: np.ndarray


class Waypoints(NamedTuple):
    """Arrays by waypoint. A leg belongs to the waypoint that it leads to."""

    place: np.ndarray
    skip_cost: np.ndarray
    trim_cost: np.ndarray  # of dropping it from the start or the end of the path
    reverse_cost: np.ndarray  # of turning back here
    reach: np.ndarray  # the most that the leg can plausibly cost
    route: np.ndarray  # the leg's stored route, or -1
    may_shunt: np.ndarray  # the train may set back anywhere on the leg
    line: np.ndarray  # the line that the leg is booked on (1 fast, 2 slow, or minus its number), or 0
    platform: np.ndarray  # the booked platform's number, or 0
    resumes: np.ndarray  # the train did not run the leg, so a new piece starts here


class Path(NamedTuple):
    """Stretches of arcs in running order, and for each waypoint its distance along them (NaN if skipped)."""

    arc: np.ndarray
    start: np.ndarray
    end: np.ndarray
    part: np.ndarray
    waypoint_m: np.ndarray


class Scratch(NamedTuple):
    """Labels by arc, reused between searches: a label counts only if `seen` holds the current search."""

    toll: np.ndarray  # for running the whole of it
    previous: np.ndarray
    seen: np.ndarray
    wanted: np.ndarray
    search: np.ndarray
    avoided: np.ndarray  # by link, for the path being found


class Goal(NamedTuple):
    """The arcs that a search wants have their spots within `radius` of this point."""

    x: float
    y: float
    radius: float
    longest_m: float  # of the way there; it may be infinite
    line: int  # as in Waypoints
    may_shunt: bool


class States(NamedTuple):
    """One state for each spot of each waypoint: its best cost, and the leg that achieves it."""

    first: np.ndarray
    waypoint: np.ndarray
    arc: np.ndarray
    offset: np.ndarray
    spot_cost: np.ndarray
    cost: np.ndarray
    previous: np.ndarray
    leg_start: np.ndarray  # its arcs in the list of legs; a negative arc, ~a, is a shunt on arc a
    leg_end: np.ndarray


def new_scratch(graph: Graph) -> Scratch:
    arcs = len(graph.length)
    previous, seen, wanted = np.zeros((3, arcs), np.int64)
    return Scratch(np.zeros(arcs), previous, seen, wanted, np.zeros(1, np.int64), np.zeros(arcs // 2, bool))


# Python calls only `find_ways` and `find_path`. The rest need no wrappers, which are slow to compile.
@register_jitable(_nrt=False)
def rate(graph: Graph, scratch: Scratch, line: int, arc: int) -> float:
    """The cost of a metre."""
    other_line = graph.kind[arc] == 3 - line if line > 0 else line < 0 and graph.number[arc] != -line
    booked = OTHER_LINE_COST if other_line else 1.0
    return graph.cost[arc] * booked * (AVOIDED_COST if scratch.avoided[arc // 2] else 1.0)


@register_jitable(_nrt=False)
def ahead(graph: Graph, goal: Goal, arc: int) -> float:
    return max(0.0, ((graph.x[arc] - goal.x) ** 2 + (graph.y[arc] - goal.y) ** 2) ** 0.5 - goal.radius)


@register_jitable
def explore(graph: Graph, scratch: Scratch, goal: Goal, heap: list, most: float) -> tuple[int, float, float]:
    """Search on to the next wanted arc, and give it with the cost and metres of entering it.

    The arc is -1 once every estimate is over `most`. A heap entry is (estimate, cost, metres, arc, origin).
    The origin is 4 * the arc before, + 1 if the train shunted on that; any other is the caller's own.
    """
    search = scratch.search[0]
    while heap and heap[0][0] <= most:
        _, cost, metres, arc, origin = heapq.heappop(heap)
        if scratch.seen[arc] == search:
            continue
        scratch.seen[arc], scratch.previous[arc] = search, origin
        run = graph.length[arc] * rate(graph, scratch, goal.line, arc)
        run += scratch.toll[arc] if origin >= 0 else 0.0
        run_m = metres + graph.length[arc] if goal.longest_m < np.inf else 0.0
        for shunt in range(2 if goal.may_shunt else 1):
            onward = cost + (SHUNT_COST if shunt else run)
            for turn in range(graph.first_turn[arc ^ shunt], graph.first_turn[(arc ^ shunt) + 1]):
                onto = graph.turns[turn]
                rest = ahead(graph, goal, onto)
                if scratch.seen[onto] != search and run_m + rest <= goal.longest_m:
                    heapq.heappush(heap, (onward + rest, onward, run_m, onto, 4 * arc + shunt))
        if scratch.wanted[arc] == search:
            return arc, cost, metres
    return -1, 0.0, 0.0


@njit(cache=True, nogil=True)
def find_ways(
    graph: Graph, scratch: Scratch, start: Spots, end: Spots, end_xy: np.ndarray, limit: np.ndarray
) -> tuple:
    """The way from each start to its end. A first arc is entered before the start, at a negative distance."""
    along, length, total = np.zeros(len(limit)), np.full(len(limit), np.nan), np.full(len(limit), np.inf)
    ways, arcs = [0][:0], [0][:0]
    for n in range(len(limit)):
        scratch.search[0] += 1
        goal = Goal(end_xy[n, 0], end_xy[n, 1], 0.0, limit[n], 0, False)
        heap, last = [(0.0, 0.0, 0.0, 0, 0)], -1
        heap.pop()
        for against in range(2):
            scratch.wanted[2 * end.link[n] + against] = scratch.search[0]
            arc = 2 * start.link[n] + against
            behind = graph.length[arc] - start.offset[n] if against else start.offset[n]
            cost = AGAINST_COST if start.direction[n] == 2 * against - 1 else 0.0
            heapq.heappush(heap, (cost, cost - behind * graph.cost[arc], -behind, arc, -1))
        while True:
            arc, cost, metres = explore(graph, scratch, goal, heap, total[n])
            if arc < 0:
                break
            rest = graph.length[arc] - end.offset[n] if arc % 2 else end.offset[n]
            cost += rest * graph.cost[arc]
            cost += BEHIND_COST if end.direction[n] == 2 * (arc % 2) - 1 else 0.0
            if -1e-6 <= metres + rest <= limit[n] and cost < total[n]:
                last, total[n], length[n] = arc, cost, max(metres + rest, 0.0)
        begin = len(arcs)
        while last >= 0:
            ways.append(n)
            arcs.insert(begin, last)
            along[n] = graph.length[last] - start.offset[n] if last % 2 else start.offset[n]
            last = scratch.previous[last] // 4
    return np.array(ways), np.array(arcs), along, length, total


@register_jitable
def new_states(places: Places, place: np.ndarray, platform: np.ndarray) -> States:
    first = np.zeros(len(place) + 1, np.int64)
    for w in range(len(place)):
        first[w + 1] = first[w] + places.first[place[w] + 1] - places.first[place[w]]
    whole, real = np.zeros((5, first[-1]), np.int64), np.zeros((3, first[-1]))
    states = States(first, whole[0], whole[1], real[0], real[1], real[2], whole[2], whole[3], whole[4])
    for w in range(len(place)):
        has_platform = False
        for spot in range(places.first[place[w]], places.first[place[w] + 1]):
            has_platform |= 0 < platform[w] == places.platform[spot]
        for s in range(first[w], first[w + 1]):
            spot = places.first[place[w]] + s - first[w]
            states.waypoint[s], states.arc[s], states.offset[s] = w, places.arc[spot], places.offset[spot]
            states.spot_cost[s], states.cost[s], states.previous[s] = places.cost[spot], np.inf, -1
            if 0 < platform[w] == places.platform[spot]:
                states.spot_cost[s] = 0.0
            elif has_platform or (platform[w] and places.platform[spot]):
                states.spot_cost[s] += OTHER_PLATFORM_COST
    return states


@register_jitable(_nrt=False)
def cheapest(states: States, w: int) -> int:
    best = states.first[w]
    for s in range(best, states.first[w + 1]):
        if states.cost[s] < states.cost[best]:
            best = s
    return best


@register_jitable
def follow_route(graph: Graph, routes: Routes, points: Waypoints, states: States, legs: list, w: int) -> bool:
    """Take the leg's stored route, if the train can plausibly be at its start."""
    arcs = routes.arc[routes.first[points.route[w]] : routes.first[points.route[w] + 1]]
    cost, source, offset = states.cost[cheapest(states, w - 1)] + BEAM, -1, 0.0
    for s in range(states.first[w - 1], states.first[w]):
        if states.arc[s] == arcs[0] and states.cost[s] < cost:
            cost, source, offset = states.cost[s], s, states.offset[s]
        elif states.arc[s] == arcs[0] ^ 1 and states.cost[s] + points.reverse_cost[w - 1] < cost:
            cost, source = states.cost[s] + points.reverse_cost[w - 1], s
            offset = graph.length[arcs[0]] - states.offset[s]
    for t in range(states.first[w], states.first[w + 1]):
        if source >= 0 and states.arc[t] == arcs[-1] and (len(arcs) > 1 or states.offset[t] >= offset):
            states.cost[t], states.previous[t] = cost + states.offset[t] - offset, source
            states.leg_start[t] = len(legs)
            for arc in arcs:
                legs.append(arc)
                states.cost[t] += graph.length[arc]
            states.cost[t] -= graph.length[arcs[-1]]
            states.leg_end[t] = len(legs)
            return True
    return False


@register_jitable
def search_leg(
    graph: Graph, places: Places, points: Waypoints, states: States, legs: list, scratch: Scratch, w: int
) -> None:
    """Find the cheapest way to each spot of waypoint w from the waypoints just before it.

    The origin of a first move is 4 * the state that it leaves + 2, + 1 if the train turned back there.
    """
    scratch.search[0] += 1
    search, place, line = scratch.search[0], points.place[w], points.line[w]
    targets = range(states.first[w], states.first[w + 1])
    for t in targets:
        scratch.wanted[states.arc[t]] = search
    goal = Goal(places.x[place], places.y[place], places.radius[place], np.inf, line, points.may_shunt[w])
    heap = [(0.0, 0.0, 0.0, 0, 0)]
    heap.pop()
    skipped, reach, bound, best = 0.0, 0.0, 0.0, np.inf
    for earlier in range(w - 1, max(w - 2 - MOST_SKIPPED, -1), -1):
        reach += points.reach[earlier + 1]
        bound = max(bound, states.cost[cheapest(states, earlier)] + skipped + reach)
        for s in range(states.first[earlier], states.first[earlier + 1]):
            for back in range(2):
                cost = states.cost[s] + skipped + (points.reverse_cost[earlier] if back else 0.0)
                if cost == np.inf or (back and states.previous[s] < 0):
                    continue
                arc = states.arc[s] ^ back
                offset = graph.length[arc] - states.offset[s] if back else states.offset[s]
                per_m = rate(graph, scratch, line, arc)
                if scratch.wanted[arc] == search:
                    for t in targets:
                        total = cost + (states.offset[t] - offset) * per_m + states.spot_cost[t]
                        if (
                            states.arc[t] == arc
                            and states.offset[t] >= offset - 1e-6
                            and total < states.cost[t]
                        ):
                            states.cost[t], states.previous[t], best = total, s, min(best, total)
                            states.leg_start[t], states.leg_end[t] = len(legs), len(legs) + 1
                            legs.append(arc)
                cost += (graph.length[arc] - offset) * per_m
                for onto in graph.turns[graph.first_turn[arc] : graph.first_turn[arc + 1]]:
                    heapq.heappush(heap, (cost + ahead(graph, goal, onto), cost, 0.0, onto, 4 * s + 2 + back))
        skipped += points.skip_cost[earlier]
        if points.resumes[earlier]:
            break

    while True:
        arc, cost, _ = explore(graph, scratch, goal, heap, min(bound, best + BEAM))
        if arc < 0:
            return
        for t in targets:
            total = cost + states.offset[t] * rate(graph, scratch, line, arc) + states.spot_cost[t]
            if states.arc[t] == arc and total < min(states.cost[t], bound):
                states.cost[t], best = total, min(best, total)
                keep_leg(states, legs, scratch, t)


@register_jitable
def keep_leg(states: States, legs: list, scratch: Scratch, t: int) -> None:
    """Copy the way to state t out of the labels, before the next search overwrites them."""
    start = len(legs)
    legs.append(states.arc[t])
    origin = scratch.previous[states.arc[t]]
    while origin % 4 < 2:
        legs.append(~(origin // 4) if origin % 2 else origin // 4)
        origin = scratch.previous[origin // 4]
    legs.append(states.arc[origin // 4] ^ (origin % 2))
    for n in range((len(legs) - start) // 2):
        legs[start + n], legs[-1 - n] = legs[-1 - n], legs[start + n]
    states.previous[t], states.leg_start[t], states.leg_end[t] = origin // 4, start, len(legs)


@register_jitable(_nrt=False)
def offer_start(states: States, w: int, cost: float, previous: int) -> None:
    """Let the path, or a new piece of it, begin at waypoint w."""
    for t in range(states.first[w], states.first[w + 1]):
        if cost + states.spot_cost[t] < states.cost[t]:
            states.cost[t], states.previous[t] = cost + states.spot_cost[t], previous
            states.leg_end[t] = states.leg_start[t]


@register_jitable
def trace(graph: Graph, states: States, legs: list, last: int) -> Path:
    chain, room = [last], 0
    while states.previous[chain[-1]] >= 0:
        room += 2 * (states.leg_end[chain[-1]] - states.leg_start[chain[-1]])
        chain.append(states.previous[chain[-1]])
    arcs, parts = np.zeros(room, np.int64), np.zeros(room, np.int64)
    starts, ends = np.zeros(room), np.zeros(room)
    waypoint_m = np.zeros(len(states.first) - 1)
    n, part, travelled = 0, 0, 0.0
    for w in range(len(waypoint_m)):
        waypoint_m[w] = np.nan
    for back in range(len(chain) - 1, -1, -1):
        t = chain[back]
        s = states.previous[t]
        if s >= 0 and states.leg_start[t] == states.leg_end[t]:
            part += 1
        for i in range(states.leg_start[t], states.leg_end[t]):
            for half in range(2 if legs[i] < 0 else 1):
                arc = ~legs[i] ^ half if legs[i] < 0 else legs[i]
                start, end = 0.0, graph.length[arc]
                if legs[i] < 0:
                    start, end = (max(0.0, end - SHUNT_M), end) if half else (0.0, min(end, SHUNT_M))
                if i == states.leg_start[t]:
                    start = states.offset[s] if arc == states.arc[s] else end - states.offset[s]
                if i == states.leg_end[t] - 1:
                    end = states.offset[t]
                if end - start < 1e-3:
                    continue
                travelled += end - start
                if n and arcs[n - 1] == arc and parts[n - 1] == part and abs(ends[n - 1] - start) < 1e-2:
                    ends[n - 1] = end
                else:
                    arcs[n], starts[n], ends[n], parts[n] = arc, start, end, part
                    n += 1
        waypoint_m[states.waypoint[t]] = travelled
    return Path(arcs[:n], starts[:n], ends[:n], parts[:n], waypoint_m)


@njit(cache=True, nogil=True)
def find_path(graph: Graph, places: Places, routes: Routes, points: Waypoints, scratch: Scratch) -> Path:
    """Route one list of waypoints. There must be at least one, and each place must have a spot."""
    count = len(points.place)
    states, legs, trimmed = new_states(places, points.place, points.platform), [0], 0.0
    for w in range(count):
        if w and points.resumes[w]:
            source = cheapest(states, w - 1)
            offer_start(states, w, states.cost[source], source)
        elif w and not (points.route[w] >= 0 and follow_route(graph, routes, points, states, legs, w)):
            search_leg(graph, places, points, states, legs, scratch, w)
            source = cheapest(states, w - 1)
            offer_start(states, w, states.cost[source] + BREAK_COST, source)
        if w <= MOST_SKIPPED:
            offer_start(states, w, trimmed, -1)
            trimmed += points.trim_cost[w]
    last, best, trimmed = 0, np.inf, 0.0
    for w in range(count - 1, max(count - 2 - MOST_SKIPPED, -1), -1):
        s = cheapest(states, w)
        if states.cost[s] + trimmed < best:
            last, best = s, states.cost[s] + trimmed
        trimmed += points.trim_cost[w]
    return trace(graph, states, legs, last)
