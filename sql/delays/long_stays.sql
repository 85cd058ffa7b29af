-- The stays that took longer than is usual that day for that kind of train, and the time that each lost.
-- Medians are not moved by the few trains that an incident holds, so no history is needed.
WITH alike AS (
    SELECT
        place,
        next_place,
        train_class,
        stopping,
        median(running_s) AS usual_s,
        mad(running_s) AS spread_s
    FROM stays
    GROUP BY ALL
    HAVING count(*) >= 5
),

anyone AS (
    SELECT
        place,
        stop_tiploc IS NOT NULL AS stops,
        median(running_s) AS usual_s,
        mad(running_s) AS spread_s
    FROM stays
    GROUP BY ALL
    HAVING count(*) >= 3
),

compared AS (
    SELECT
        s.*,
        coalesce(a.usual_s, b.usual_s) AS usual_s,
        coalesce(a.spread_s, b.spread_s) AS spread_s
    FROM stays AS s
    LEFT JOIN alike AS a
        ON
            s.place = a.place AND s.next_place = a.next_place
            AND s.train_class = a.train_class AND s.stopping = a.stopping
    LEFT JOIN anyone AS b ON s.place = b.place AND (s.stop_tiploc IS NOT NULL) = b.stops
    WHERE s.running_s - coalesce(a.usual_s, b.usual_s, 0) >= $shortest_wait_s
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
    ASOF LEFT JOIN timings AS c ON s.train = c.train AND s.entry_s >= c.there_s
    WHERE excess_s >= $shortest_wait_s
),

reported AS (
    SELECT
        train,
        there_s,
        arrived_late_s + dropped_s AS late_after_s
    FROM timings
    WHERE arrived_late_s IS NOT NULL
)

-- Some trains are booked to crawl or to wait, so a loss must show as lateness by the next report.
SELECT
    s.*,
    least(s.excess_s, if(c.late_after_s < s.late_before_s, 0, c.late_after_s - s.late_before_s) + $regained_s)
        AS lost_s
FROM slow AS s
ASOF LEFT JOIN reported AS c ON s.train = c.train AND s.exit_s <= c.there_s
