-- Each booked arrival, departure and pass, numbered along the run. A pass is one event that does both.
-- Only times are taken from the day's running: `cancelled` and `coupled_to` are settled afterwards.
WITH calls AS (
    SELECT
        *,
        lag(tiploc) OVER run AS from_tiploc,
        lag(stops) OVER run AS from_stop,
        lead(tiploc) OVER run AS to_tiploc,
        coalesce(lag(allowance_s) OVER run, 0) AS allowed_s
    FROM train_calls
    WHERE service_date BETWEEN $first AND $last AND coalesce(planned_arrival, planned_departure) IS NOT NULL
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
),

events AS (
    SELECT
        * EXCLUDE (allowance_s),
        TRUE AS arrives,
        NOT stops AS leaves,
        epoch(planned_arrival)::BIGINT AS planned_s,
        epoch(if(stops, actual_arrival, actual_departure))::BIGINT AS actual_s
    FROM calls
    WHERE planned_arrival IS NOT NULL
    UNION ALL
    SELECT
        * EXCLUDE (allowance_s) REPLACE (0 AS allowed_s),
        FALSE AS arrives,
        TRUE AS leaves,
        epoch(planned_departure)::BIGINT AS planned_s,
        epoch(actual_departure)::BIGINT AS actual_s
    FROM calls
    WHERE stops AND planned_departure IS NOT NULL
)

SELECT
    e.service_date,
    train_id,
    hash(train_id) AS train,
    row_number() OVER run AS event,
    seq,
    tiploc,
    arrives,
    leaves,
    stops,
    to_tiploc IS NULL AS ends,
    midnight_s,
    next_midnight_s,
    planned_s,
    actual_s,
    actual_s - planned_s AS late_s,
    if(arrives, epoch(actual_arrival)::BIGINT - planned_s, NULL) AS arrived_late_s,
    allowed_s,
    coalesce(planned_s - lag(planned_s) OVER run, 0) AS booked_s,
    -- Ever finer keys for what usually happens here: to any train, to one timed like this, to this one.
    hash(from_tiploc, from_stop, tiploc, arrives, leaves) AS place,
    hash(place, booked_s, planned_s % 60) AS timing,
    hash(timing, train_uid) AS service,
    -- The line that it comes by, or for a departure leaves by, and the same line the other way.
    if(arrives, hash(from_tiploc, tiploc, TRUE), hash(tiploc, to_tiploc, FALSE)) AS road,
    hash(tiploc, to_tiploc) AS way_out,
    hash(tiploc, from_tiploc) AS way_back
FROM events AS e
INNER JOIN forecast_days AS d ON e.service_date = d.service_date
WINDOW run AS (PARTITION BY train_id ORDER BY seq, leaves)
