-- Each run from one timing point to the next, described ever more closely by three keys. They are made of MD5
-- hashes, which stay the same from one DuckDB release to the next. Each distinct kind of call is hashed once
-- for each part that it can play.
WITH calls AS (
    SELECT
        n.train::INTEGER AS train,
        c.seq,
        concat(c.tiploc, '|', c.platform, '|', c.line, '|', c.path, '|', c.stops) AS kind,
        c.tiploc,
        c.platform,
        c.line,
        c.path,
        c.stops,
        epoch(c.planned_arrival) AS arrival_s,
        epoch(c.planned_departure) AS departure_s
    FROM calls_as_booked AS c
    INNER JOIN trains_with_legs AS n ON c.train_id = n.train_id
),

kinds AS (
    SELECT DISTINCT * EXCLUDE (train, seq, arrival_s, departure_s) FROM calls
),

parts AS (
    SELECT
        kind,
        md5_number_lower(concat('from ', tiploc)) AS from_pair,
        md5_number_lower(concat('from codes ', tiploc, '|', platform, '|', line)) AS from_codes,
        md5_number_lower(concat('from call ', tiploc, '|', platform, '|', line, '|', stops)) AS from_call,
        md5_number_lower(concat('to ', tiploc)) AS to_pair,
        md5_number_lower(concat('to codes ', tiploc, '|', platform, '|', path)) AS to_codes,
        md5_number_lower(concat('to call ', kind)) AS to_call,
        md5_number_lower(concat('behind ', tiploc)) AS behind,
        md5_number_lower(concat('ahead ', tiploc)) AS ahead
    FROM kinds
),

hashed AS MATERIALIZED (
    SELECT
        calls.train,
        calls.seq,
        calls.arrival_s,
        calls.departure_s,
        parts.* EXCLUDE (kind)
    FROM calls
    INNER JOIN parts ON calls.kind = parts.kind
)

SELECT
    train,
    seq,
    departure_s,
    lead(arrival_s) OVER run AS arrival_s,
    xor(from_pair, lead(to_pair) OVER run) AS pair_key,
    xor(from_codes, lead(to_codes) OVER run) AS codes_key,
    xor(
        xor(from_call, lead(to_call) OVER run),
        xor(coalesce(lag(behind) OVER run, 0), coalesce(lead(ahead, 2) OVER run, 0))
    ) AS context_key
FROM hashed
WINDOW run AS (PARTITION BY train ORDER BY seq)
QUALIFY pair_key IS NOT NULL
