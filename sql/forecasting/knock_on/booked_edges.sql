-- Each train's run from one timing point to the next, as booked, with the traffic about it. That is counted
-- in the thesis's bands of 5, 15 and 30 minutes, taken here to lie on both sides of the working time.
WITH runs AS (
    SELECT
        c.service_date,
        c.train_id,
        hash(c.train_id) AS train,
        c.seq,
        c.tiploc,
        c.line,
        c.stops,
        t.speed_mph,
        NOT t.as_required AS regular,
        coalesce(c.allowance_s, 0) AS allowance_s,
        epoch(c.planned_departure)::BIGINT AS start_s,
        coalesce(start_s - epoch(c.planned_arrival)::BIGINT, 0) AS dwell_s,
        lead(c.tiploc) OVER run AS to_tiploc,
        epoch(lead(c.planned_arrival) OVER run)::BIGINT AS end_s,
        lead(c.seq, 2) OVER run IS NULL AS is_last
    FROM scheduled_calls AS c
    INNER JOIN scheduled_trains AS t ON c.train_id = t.train_id AND c.service_date = t.service_date
    WHERE c.service_date BETWEEN $first AND $last
    WINDOW run AS (PARTITION BY c.train_id ORDER BY c.seq)
    QUALIFY start_s IS NOT NULL AND end_s IS NOT NULL
),

ends AS (
    SELECT
        service_date,
        train,
        seq,
        regular,
        unnest([tiploc, to_tiploc]) AS tiploc,
        unnest([start_s, end_s]) AS time_s,
        unnest([TRUE, FALSE]) AS leaves
    FROM runs
),

busy_ends AS (
    SELECT
        train,
        seq,
        leaves,
        count_if(regular) OVER (place RANGE BETWEEN 300 PRECEDING AND 300 FOLLOWING) AS within_5,
        count_if(regular) OVER (place RANGE BETWEEN 900 PRECEDING AND 900 FOLLOWING) AS within_15,
        count_if(regular) OVER (place RANGE BETWEEN 1800 PRECEDING AND 1800 FOLLOWING) AS within_30
    FROM ends
    WINDOW place AS (PARTITION BY service_date, tiploc ORDER BY time_s)
),

busy AS (
    SELECT
        *,
        count_if(regular) OVER (way RANGE BETWEEN 300 PRECEDING AND 300 FOLLOWING) AS same_5,
        count_if(regular) OVER (way RANGE BETWEEN 900 PRECEDING AND 900 FOLLOWING) AS same_15,
        count_if(regular) OVER (way RANGE BETWEEN 1800 PRECEDING AND 1800 FOLLOWING) AS same_30,
        count_if(regular) OVER (both_ways RANGE BETWEEN 300 PRECEDING AND 300 FOLLOWING) AS both_5,
        count_if(regular) OVER (both_ways RANGE BETWEEN 900 PRECEDING AND 900 FOLLOWING) AS both_15,
        count_if(regular) OVER (both_ways RANGE BETWEEN 1800 PRECEDING AND 1800 FOLLOWING) AS both_30,
        -- Portions of one train leave together, so the next train is the first that leaves later.
        min(if(regular, start_s, NULL)) OVER (same_line RANGE BETWEEN 1 FOLLOWING AND $clear_line_s FOLLOWING)
        - start_s AS line_headway_s,
        round(stddev_pop(speed_mph) OVER all_day, 2) AS speed_spread_mph,
        min(nullif(end_s - start_s, 0)) OVER all_day AS quickest_s
    FROM runs
    WINDOW
        all_day AS (PARTITION BY service_date, tiploc, to_tiploc),
        way AS (PARTITION BY service_date, tiploc, to_tiploc ORDER BY start_s),
        both_ways AS (
            PARTITION BY service_date, least(tiploc, to_tiploc), greatest(tiploc, to_tiploc) ORDER BY start_s
        ),
        same_line AS (PARTITION BY service_date, tiploc, to_tiploc, line ORDER BY start_s)
),

platforms AS (
    SELECT
        hash(train_id) AS train,
        seq,
        epoch(coalesce(planned_departure, planned_arrival))::BIGINT AS leaves_s,
        lead(epoch(coalesce(planned_arrival, planned_departure))::BIGINT) OVER (
            PARTITION BY service_date, tiploc, platform ORDER BY leaves_s, train_id, seq
        ) - leaves_s AS platform_headway_s
    FROM scheduled_calls
    WHERE service_date BETWEEN $first AND $last AND platform IS NOT NULL
)

SELECT
    b.*,
    p.platform_headway_s,
    here.within_5 AS start_5,
    here.within_15 AS start_15,
    here.within_30 AS start_30,
    there.within_5 AS end_5,
    there.within_15 AS end_15,
    there.within_30 AS end_30,
    sum(b.allowance_s + greatest(b.dwell_s - $least_dwell_s, 0)) OVER (PARTITION BY b.train ORDER BY b.seq)
        AS spare_s
FROM busy AS b
INNER JOIN busy_ends AS here ON b.train = here.train AND b.seq = here.seq AND here.leaves
INNER JOIN busy_ends AS there ON b.train = there.train AND b.seq = there.seq AND NOT there.leaves
LEFT JOIN platforms AS p ON b.train = p.train AND b.seq = p.seq
