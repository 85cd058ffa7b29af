-- The locations and berths that $place could mean, from the best kind of match only.
WITH keyed AS (
    SELECT
        *,
        regexp_replace(replace(upper(name), '&', 'AND'), '[^A-Z0-9]', '', 'g') AS name_key
    FROM locations
),

matches AS (
    SELECT
        CASE
            WHEN name_key = $key THEN 1
            WHEN upper(tiploc) = $place THEN 2
            ELSE 3
        END AS preference,
        tiploc AS code,
        coalesce(name, tiploc) AS name,
        false AS is_berth,
        NULL AS link_id,
        NULL AS offset_m,
        geometry
    FROM keyed
    WHERE name_key = $key OR $place IN (upper(tiploc), stanox, upper(crs))
    UNION ALL
    SELECT
        4 AS preference,
        area_id || ':' || berth AS code,
        'berth ' || area_id || ':' || berth AS name,
        true AS is_berth,
        link_id,
        offset_m,
        geometry
    FROM berths
    WHERE $place IN (upper(berth), upper(signal_id)) OR upper(area_id || berth) = $key
),

-- A code with no point cannot be blocked, and the timetable shows which of several namesakes is meant.
ranked AS (
    SELECT
        *,
        geometry IS NULL AS unplaced,
        NOT is_berth AND code NOT IN (SELECT c.tiploc FROM day_calls AS c) AS unused
    FROM matches
)

SELECT
    code,
    name,
    is_berth,
    link_id,
    offset_m,
    geometry
FROM ranked
QUALIFY rank() OVER (ORDER BY unused, unplaced, preference) = 1
ORDER BY code
