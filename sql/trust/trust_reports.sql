-- The reports, each in the right hour on the night that the clocks go back. A time keyed in long afterwards,
-- or with no header, could be in either of the hours that read alike. It is in the one that is nearer to its
-- booked time.
WITH calls AS (
    SELECT * FROM stanox_calls
    WHERE $clocks_back_s IS NOT NULL  -- on any other night there is nothing to join
),

readings AS (
    SELECT
        r.*,
        epoch(r.time) - if(epoch(r.time) >= $clocks_back_s, 3600, 0) AS first_s,
        if(r.event = 'arrival', c.arrival_s, c.departure_s) AS booked_s
    FROM latest_reports AS r
    LEFT JOIN calls AS c ON r.train_id = c.train_id AND r.call_seq = c.seq
)

SELECT
    * EXCLUDE (first_s, booked_s) REPLACE (  -- noqa: AM04
        if(
            NOT prompt AND first_s BETWEEN $clocks_back_s - 3600 AND $clocks_back_s - 1
            AND booked_s IS NOT NULL,
            to_timestamp(first_s + if(first_s < booked_s - $most_early_s, 3600, 0)),
            time
        ) AS time
    )
FROM readings
