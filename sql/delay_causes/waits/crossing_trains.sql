-- The trains that took a conflicting route just before a held train moved off. At a busy junction something
-- is always crossing, so only the last on each route explains anything.
WITH moves AS MATERIALIZED (
    SELECT
        hash(place, next_place) AS move,
        exit_s,
        train,
        next_exit_s,
        seen_to_go_on
    FROM berth_passes
    WHERE move IN (SELECT unnest([c.move, c.other_move]) FROM route_conflicts AS c)
    QUALIFY row_number() OVER (PARTITION BY move, exit_s ORDER BY train, pass) = 1
),

crossed AS (
    SELECT
        c.move,
        c.other_move,
        h.hold,
        p.train AS by_train,
        -- A train met head-on has a single line to itself until its next step, and had it before this one.
        if(c.head_on AND h.kind <> 'late_start', h.due_s, p.exit_s - $setting_s) AS start_s,
        least(
            p.next_exit_s,
            p.exit_s + if(c.head_on AND p.seen_to_go_on, $single_line_s, $setting_s),
            h.signal_s
        ) AS clear_s
    FROM holds AS h
    INNER JOIN route_conflicts AS c ON hash(h.place, h.next_place) = c.move
    ASOF INNER JOIN moves AS p ON c.other_move = p.move AND h.signal_s > p.exit_s
    WHERE h.train <> p.train AND clear_s >= h.signal_s - $move_off_s
),

crossed_moves AS (
    SELECT DISTINCT
        move,
        other_move
    FROM crossed
),

-- Joining on slots of time keeps this linear however busy the junction is.
slots AS (
    SELECT
        exit_s,
        train,
        hash(move, unnest([0, 1]) + (exit_s - $at_once_s) // (2 * $at_once_s)) AS slot
    FROM moves
    WHERE move IN (SELECT c.other_move FROM crossed_moves AS c)
),

-- Routes are inferred. Two that trains were seen to take at the same time do not really conflict.
parallel AS (
    SELECT
        c.move,
        c.other_move
    FROM crossed_moves AS c
    INNER JOIN moves AS own ON c.move = own.move
    INNER JOIN slots AS other ON hash(c.other_move, own.exit_s // (2 * $at_once_s)) = other.slot
    WHERE abs(own.exit_s - other.exit_s) < $at_once_s
    GROUP BY c.move, c.other_move, own.exit_s, own.train
    HAVING own.train <> arg_max(other.train, other.exit_s)
)

SELECT
    c.hold,
    c.by_train,
    'conflicting_route' AS method,
    TRUE AS certain,
    c.start_s,
    c.clear_s
FROM crossed AS c
ANTI JOIN parallel ON c.move = parallel.move AND c.other_move = parallel.other_move
