-- The timing points, in seconds, of the day's trains and of those still about from the day before. One with
-- no report takes the lateness of the nearest that has one.
WITH overnight AS (
    SELECT train_id FROM train_calls
    WHERE service_date < $day AND epoch(actual_arrival) > $midnight_s - $overnight_s
    UNION
    SELECT train_id FROM workings
),

calls AS (
    SELECT
        hash(train_id) AS train,
        service_date = $day AS own,
        seq,
        tiploc,
        stops,
        platform,
        line,
        path,
        coupled_to IS NOT NULL AS coupled,
        resumes IS TRUE AS resumes,
        epoch(coalesce(planned_arrival, planned_departure))::BIGINT AS planned_arrival_s,
        epoch(coalesce(planned_departure, planned_arrival))::BIGINT AS planned_departure_s,
        epoch(actual_arrival)::BIGINT AS arrival_s,
        epoch(actual_departure)::BIGINT AS departure_s,
        -- TRUST drops the seconds.
        if(coalesce(departure_source, arrival_source) = 'trust', $dropped_s, 0) AS dropped_s,
        coalesce(departure_s - planned_departure_s, arrival_s - planned_arrival_s) AS reported_lateness_s,
        coalesce(arrival_s - planned_arrival_s, reported_lateness_s) AS arrived_late_s,
        if(reported_lateness_s IS NULL, NULL, planned_arrival_s) AS reported_due_s
    FROM train_calls
    WHERE
        cancelled IS NOT TRUE AND (own OR train_id IN (SELECT o.train_id FROM overnight AS o))
        AND train_id NOT IN (
            SELECT t.train_id FROM trains AS t
            WHERE t.hour_uncertain
        )
),

carried AS (
    SELECT
        *,
        last_value(reported_lateness_s IGNORE NULLS) OVER so_far AS last_lateness_s,
        first_value(arrived_late_s IGNORE NULLS) OVER onward AS next_lateness_s,
        coalesce(last_lateness_s, next_lateness_s, 0) AS lateness_s,
        -- The booked time to the report that the lateness is taken from.
        coalesce(
            planned_arrival_s - last_value(reported_due_s IGNORE NULLS) OVER so_far,
            first_value(reported_due_s IGNORE NULLS) OVER onward - planned_arrival_s
        ) AS unreported_s,
        lead(planned_arrival_s) OVER run - planned_departure_s AS leg_s,
        coalesce(lead(arrival_s) OVER run, planned_departure_s + leg_s + lateness_s) AS next_s,
        coalesce(path, lag(line) OVER run) AS line_in,
        lag(tiploc) OVER run AS from_tiploc,
        lead(tiploc) OVER run AS to_tiploc,
        from_tiploc IS NULL AS starts,
        to_tiploc IS NULL AS ends
    FROM calls
    WINDOW
        run AS (PARTITION BY train ORDER BY seq),
        so_far AS (run ROWS UNBOUNDED PRECEDING),
        onward AS (run ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
)

SELECT
    * EXCLUDE (last_lateness_s, next_lateness_s, reported_due_s, path),
    -- How far out an unreported time may be.
    if(unreported_s = 0, 0, abs(coalesce(next_lateness_s - last_lateness_s, 0))) AS doubt_s,
    coalesce(arrival_s, planned_arrival_s + lateness_s, departure_s) AS in_s,
    coalesce(departure_s, planned_departure_s + lateness_s, arrival_s) AS out_s,
    dropped_s + (in_s + out_s) // 2 AS there_s,
    there_s + seq / 1e5 AS there_order  -- an ASOF join on tied times would pick either row
FROM carried
