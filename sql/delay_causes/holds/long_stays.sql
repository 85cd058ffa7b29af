-- The stays that took longer than is usual that day for that kind of train, and the time that each lost.
-- Medians are not moved by the few trains that an incident holds, so no history is needed.
WITH alike AS (
    SELECT
        move_kind,
        any_value(berth_kind) AS berth_kind,
        if(count(*) >= $fewest_alike, quantile_disc(running_s, 0.5), NULL) AS usual_s
    FROM berth_stays
    GROUP BY move_kind
),

-- A kind of train that is rare in a berth is compared with all that stop there, or all that do not.
anyone AS (
    SELECT
        s.berth_kind,
        quantile_disc(s.running_s, 0.5) AS usual_s
    FROM berth_stays AS s
    SEMI JOIN alike AS a ON s.berth_kind = a.berth_kind AND a.usual_s IS NULL
    GROUP BY s.berth_kind
    HAVING count(*) >= $fewest_in_berth
),

usual AS (
    SELECT
        a.move_kind,
        coalesce(a.usual_s, b.usual_s) AS usual_s
    FROM alike AS a
    LEFT JOIN anyone AS b ON a.berth_kind = b.berth_kind
),

compared AS (
    SELECT
        s.*,
        u.usual_s
    FROM berth_stays AS s
    INNER JOIN usual AS u ON s.move_kind = u.move_kind
    WHERE s.running_s - coalesce(u.usual_s, 0) >= $shortest_wait_s
),

-- A berth that few trains use is allowed the whole of the time booked to the next timing point. An early
-- train loses nothing until it is due, and one at a stop no more than its lateness on leaving.
slow AS (
    SELECT
        s.*,
        coalesce(s.stop_tiploc, c.tiploc) AS tiploc,
        greatest(c.lateness_s, 0) AS late_before_s,
        least(
            s.running_s - coalesce(s.usual_s, c.leg_s, s.running_s) + least(c.lateness_s + c.dropped_s, 0),
            s.left_late_s
        )::BIGINT AS excess_s
    FROM compared AS s
    ASOF LEFT JOIN call_timings AS c ON s.train = c.train AND s.entry_s >= c.there_order
    WHERE excess_s >= $shortest_wait_s
),

reported AS (
    SELECT
        train,
        there_order,
        arrived_late_s + dropped_s AS late_after_s
    FROM call_timings
    WHERE arrived_late_s IS NOT NULL
)

-- Some trains are booked to crawl or to wait, so a loss must show as lateness by the next report.
SELECT
    s.*,
    least(s.excess_s, if(c.late_after_s < s.late_before_s, 0, c.late_after_s - s.late_before_s) + $regained_s)
        AS lost_s
FROM slow AS s
ASOF LEFT JOIN reported AS c ON s.train = c.train AND s.exit_s <= c.there_order
