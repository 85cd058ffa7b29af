-- Every spell in which a train should have been moving: a long stay in a berth, a late start, or, where no
-- step follows the train, a delay between timing points. No two spells of a train overlap.
-- A spell ends at exit_s; signal_s is when the train passed its signal, which differs at an origin. One that
-- no step shows runs from call from_seq to call to_seq, where the train was due at planned_s.
WITH in_berths AS (
    SELECT
        *,
        if(stop_tiploc IS NULL, 'running', 'dwell') AS kind,
        greatest(exit_s - lost_s, entry_s) AS due_s,
        exit_s AS signal_s
    FROM long_stays
),

-- Where the origin is not reported, the lateness at a first report nearby is taken to have been there.
late_starts AS (
    SELECT
        c.*,
        coalesce(c.departure_s, least(c.planned_departure_s + c.lateness_s, p.exit_s)) AS left_s,
        least(c.there_s, left_s + c.dropped_s) - $rounding_s AS stood_s
    FROM call_timings AS c
    LEFT JOIN berth_passes AS p ON c.train = p.train AND p.pass = 1
    WHERE c.own AND c.starts AND c.lateness_s >= $shortest_wait_s AND c.unreported_s <= $nearby_s
),

at_origins AS (
    SELECT
        c.train,
        'late_start' AS kind,
        c.seq AS from_seq,
        c.seq AS to_seq,
        TRUE AS leaves,
        c.tiploc,
        c.tiploc AS stop_tiploc,
        c.planned_departure_s AS planned_s,
        c.planned_departure_s AS due_s,
        c.left_s AS exit_s,
        -- A first step that comes much later is where the train entered the describers' area.
        if(p.exit_s - c.left_s <= $first_signal_s, p.exit_s, NULL) AS signal_s,
        if(signal_s IS NULL, NULL, p.berth_key) AS berth_key,
        if(signal_s IS NULL, NULL, p.place) AS place,
        p.next_place
    FROM late_starts AS c
    LEFT JOIN berth_passes AS p
        ON c.train = p.train AND c.stood_s <= p.exit_s AND c.stood_s > coalesce(p.entry_s, 0)
),

together AS (
    SELECT * FROM in_berths
    UNION ALL BY NAME
    SELECT * FROM at_origins
    UNION ALL BY NAME
    SELECT * FROM unfollowed_legs
),

trimmed AS (
    SELECT * REPLACE (greatest(due_s, lag(exit_s) OVER run) AS due_s)
    FROM together
    WINDOW run AS (PARTITION BY train ORDER BY exit_s, due_s, kind, berth_key, tiploc)
)

SELECT
    row_number() OVER (ORDER BY exit_s, train) AS hold,
    train,
    kind,
    if(place IS NULL, 'trust', 'td') AS evidence,
    from_seq,
    to_seq,
    leaves,
    tiploc,
    to_tiploc,
    stop_tiploc,
    berth_key,
    place,
    next_place,
    planned_s,
    entry_s,
    due_s,
    exit_s,
    if(place IS NULL, exit_s, signal_s) AS signal_s,
    move_kind
FROM trimmed
WHERE due_s < exit_s
