-- The trains that were in the berth ahead of a held train. Only the latest few to enter it are looked at,
-- which keeps the join linear however busy the line is.
WITH occupied AS MATERIALIZED (
    SELECT
        *,
        row_number() OVER (PARTITION BY place ORDER BY entry_s, exit_s, train, certain) AS turn
    FROM berth_occupations
),

entries AS (
    SELECT
        place,
        entry_s,
        max(turn) AS turn
    FROM occupied
    GROUP BY ALL
),

waiting AS (
    SELECT
        h.*,
        unnest(range(e.turn, e.turn - $latest_in_berth, -1)) AS turn
    FROM holds AS h
    ASOF INNER JOIN entries AS e ON h.next_place = e.place AND h.signal_s > e.entry_s
    WHERE h.place IS NOT NULL
)

-- The route into a berth is set for a train some time before it steps there.
SELECT DISTINCT
    h.hold,
    o.train AS by_train,
    'berth_ahead' AS method,
    o.certain,
    o.entry_s - $setting_s AS start_s,
    o.exit_s AS clear_s
FROM waiting AS h
INNER JOIN occupied AS o ON h.next_place = o.place AND h.turn = o.turn
WHERE h.train <> o.train AND o.exit_s > h.due_s - $longest_restart_s
