-- For each hold that no step shows, the trains that were at the timing point where it ended, from a little
-- before the held train was due there until it came. Looking at only the latest few keeps the join linear.
WITH held AS (
    SELECT
        h.hold,
        h.leaves,
        h.kind,
        h.tiploc AS began_tiploc,
        h.entry_s,
        greatest(h.due_s, t.end_s) AS due_s,
        h.exit_s,
        c.train,
        c.tiploc,
        c.from_tiploc,
        c.to_tiploc,
        c.platform,
        c.line,
        c.line_in,
        c.leg_s,
        c.next_s
    FROM holds AS h
    INNER JOIN call_timings AS c ON h.train = c.train AND h.to_seq = c.seq
    LEFT JOIN turnround_waits AS t ON h.hold = t.hold
    WHERE h.evidence = 'trust' AND h.exit_s - greatest(h.due_s, t.end_s) >= $rounding_s
),

visits AS MATERIALIZED (
    SELECT
        *,
        row_number() OVER (PARTITION BY tiploc ORDER BY in_s, train, seq) AS turn
    FROM call_timings
    WHERE
        NOT coupled AND unreported_s <= $nearby_s AND doubt_s <= 2 * $rounding_s
        AND tiploc IN (SELECT h.tiploc FROM held AS h)
),

entries AS (
    SELECT
        tiploc,
        in_s,
        max(turn) AS turn
    FROM visits
    GROUP BY ALL
),

waiting AS (
    SELECT
        h.*,
        unnest(range(e.turn, e.turn - $latest_at_point, -1)) AS turn
    FROM held AS h
    ASOF INNER JOIN entries AS e ON h.tiploc = e.tiploc AND h.exit_s >= e.in_s
),

met AS (
    SELECT
        h.* EXCLUDE (turn),
        o.train AS by_train,
        o.seq AS by_seq,
        o.in_s,
        o.out_s,
        o.next_s AS by_next_s,
        coalesce(h.platform = o.platform, FALSE) AS same_platform,
        coalesce(h.from_tiploc = o.from_tiploc AND h.kind = 'running', FALSE) AS same_way_in,
        coalesce(h.to_tiploc = o.to_tiploc, FALSE) AS same_way_out,
        coalesce(h.line_in <> o.line_in, FALSE) AS other_line_in,
        coalesce(h.line <> o.line, FALSE) AS other_line_out
    FROM waiting AS h
    INNER JOIN visits AS o ON h.tiploc = o.tiploc AND h.turn = o.turn
    WHERE h.train <> o.train AND o.out_s >= h.due_s - $long_section_s
)

SELECT
    m.*,
    max(earlier.out_s - m.entry_s) AS after_at_start_s
FROM met AS m
LEFT JOIN call_timings AS earlier
    ON m.by_train = earlier.train AND m.began_tiploc = earlier.tiploc AND m.by_seq > earlier.seq
GROUP BY ALL
