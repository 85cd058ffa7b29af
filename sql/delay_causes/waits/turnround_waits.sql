-- The part of a hold spent waiting for the train's own stock or portion to arrive and be made ready.
WITH stops AS (
    SELECT
        d.*,
        a.train AS by_train,
        if(w.method = 'td', 'platform_berth', w.method) AS method,
        a.in_s AS arrived_s,
        w.least_s
    FROM workings AS w
    INNER JOIN call_timings AS a ON hash(w.train_id) = a.train AND w.seq = a.seq
    INNER JOIN call_timings AS d ON hash(w.next_train_id) = d.train AND w.next_seq = d.seq
    WHERE a.unreported_s <= $nearby_s
),

-- If the departure was not reported, the wait shows at the next report, `onward_s` further on.
ready AS (
    SELECT
        h.hold,
        s.by_train,
        s.method,
        h.due_s AS start_s,
        if(h.evidence = 'td', 0, h.planned_s - s.planned_departure_s) AS onward_s,
        least(s.arrived_s + s.least_s + onward_s, h.exit_s) AS end_s
    FROM stops AS s
    INNER JOIN holds AS h ON s.train = h.train
    WHERE
        if(
            h.evidence = 'td',
            s.tiploc = h.stop_tiploc AND s.planned_departure_s <= h.exit_s,
            s.seq BETWEEN h.from_seq AND h.to_seq AND onward_s >= 0
            AND coalesce(s.departure_s = h.exit_s, TRUE)
        )
        AND s.arrived_s + onward_s <= h.exit_s + $rounding_s
)

SELECT * EXCLUDE (onward_s)
FROM ready
WHERE end_s - start_s >= $shortest_wait_s
QUALIFY row_number() OVER (PARTITION BY hold ORDER BY end_s DESC, by_train ASC) = 1
