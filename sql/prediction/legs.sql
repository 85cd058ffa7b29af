-- Each run from one timing point to the next (in the view `booked_calls`), described ever more closely by
-- three keys. They are MD5 hashes because those stay the same from one DuckDB release to the next.
WITH described AS (
    SELECT
        train_id,
        seq,
        tiploc AS from_tiploc,
        lead(tiploc) OVER run AS to_tiploc,
        epoch(planned_departure) AS departure_s,
        epoch(lead(planned_arrival) OVER run) AS arrival_s,
        concat(from_tiploc, '|', to_tiploc) AS pair,
        concat(pair, '|', platform, '|', line, '|', lead(path) OVER run, '|', lead(platform) OVER run) AS codes,
        concat(
            codes, '|', stops, '|', lead(stops) OVER run, '|',
            lag(tiploc) OVER run, '|', lead(tiploc, 2) OVER run, '|', lead(line) OVER run
        ) AS context
    FROM booked_calls
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
)

SELECT
    * EXCLUDE (pair, codes, context),
    md5_number_lower(pair) AS pair_key,
    md5_number_lower(codes) AS codes_key,
    md5_number_lower(context) AS context_key
FROM described
WHERE to_tiploc IS NOT NULL
