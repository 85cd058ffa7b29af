-- The overrides of one kind, numbered, one for each thing pinned.
WITH chosen AS (
    SELECT * REPLACE (upper(code) AS code, upper(area_id) AS area_id, upper(signal_id) AS signal_id)
    FROM overrides
    WHERE kind = $kind AND code IS NOT NULL
    QUALIFY row_number() OVER (
        PARTITION BY upper(area_id), upper(code)
        ORDER BY signal_id, link_id, elr, track_id, mileage_yards, easting_m, northing_m
    ) = 1
)

SELECT
    row_number() OVER (ORDER BY area_id, code) AS ref,
    *
FROM chosen
