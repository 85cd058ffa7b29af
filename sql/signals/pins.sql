-- The overrides of signals and then of berths, numbered, one for each thing pinned. Signals are named without
-- leading zeros.
WITH tidied AS (
    SELECT
        * REPLACE (
            upper(area_id) AS area_id,
            if(kind = 'signal', regexp_replace(upper(code), $padding, '\1\2'), upper(code)) AS code,
            regexp_replace(upper(signal_id), $padding, '\1\2') AS signal_id
        )
    FROM overrides
    WHERE kind IN ('signal', 'berth') AND code IS NOT NULL
),

chosen AS (
    SELECT *
    FROM tidied
    QUALIFY row_number() OVER (
        PARTITION BY kind, if(kind = 'berth', area_id, NULL), code
        ORDER BY signal_id, link_id, elr, track_id, mileage_yards, easting_m, northing_m
    ) = 1
)

SELECT
    row_number() OVER (ORDER BY kind DESC, area_id ASC, code ASC) AS ref,
    *
FROM chosen
