-- The losses between reports that steps cannot place, because for much of the way none followed the train:
-- there is no describer, or it was silent. Here the choice between the two kinds of evidence is made.
WITH followed AS (
    SELECT
        l.train,
        l.to_seq,
        l.kind,
        sum(least(l.exit_s, s.exit_s) - greatest(l.entry_s, s.entry_s)) AS seen_s
    FROM slow_legs AS l
    INNER JOIN berth_stays AS s ON l.train = s.train AND l.entry_s < s.exit_s AND l.exit_s > s.entry_s
    GROUP BY ALL
),

placed AS (
    SELECT
        l.train,
        l.to_seq,
        l.kind,
        sum(s.lost_s) AS lost_s
    FROM slow_legs AS l
    INNER JOIN long_stays AS s ON l.train = s.train AND l.entry_s < s.exit_s AND l.exit_s > s.entry_s
    GROUP BY ALL
)

SELECT
    l.* EXCLUDE (move_kind, change_s, lost_s),
    if(l.kind = 'dwell', l.tiploc, NULL) AS stop_tiploc,
    l.exit_s - l.entry_s - coalesce(f.seen_s, 0) AS unseen_s,
    l.exit_s - least(l.lost_s - coalesce(p.lost_s, 0), unseen_s)::BIGINT AS due_s
FROM slow_legs AS l
LEFT JOIN followed AS f ON l.train = f.train AND l.to_seq = f.to_seq AND l.kind = f.kind
LEFT JOIN placed AS p ON l.train = p.train AND l.to_seq = p.to_seq AND l.kind = p.kind
WHERE l.exit_s - due_s >= $rounding_s AND 2 * unseen_s >= l.exit_s - l.entry_s
