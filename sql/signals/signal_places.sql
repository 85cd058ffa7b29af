-- Each asset's place, after the overrides. Names recur around the country, so a pin moves only the
-- heads on one line: its own, or else that of the nearest. A pinned signal that is not listed is added.
WITH listed AS (
    SELECT
        n.* EXCLUDE (easting_m, northing_m),
        p.* EXCLUDE (ref)
    FROM signal_names AS n
    LEFT JOIN located_assets AS p ON n.asset_row = p.ref
),

pinned AS (
    SELECT
        pins.code,
        t.elr,
        p.* REPLACE ('override' AS method)
    FROM pins
    INNER JOIN located_pins AS p ON pins.ref = p.ref
    INNER JOIN track_links AS t ON p.link_id = t.link_id
    WHERE pins.kind = 'signal'
),

moved AS (
    SELECT
        s.asset_row,
        p.*
    FROM listed AS s
    INNER JOIN pinned AS p ON s.signal_id = p.code
    QUALIFY s.elr IS NOT DISTINCT FROM first_value(s.elr) OVER (
        PARTITION BY p.ref
        ORDER BY
            s.elr IS DISTINCT FROM p.elr,
            coalesce(abs(s.easting_m - p.easting_m) + abs(s.northing_m - p.northing_m), $unplaced_m),
            s.asset_row
    )
)

SELECT *
FROM listed
WHERE asset_row NOT IN (SELECT moved.asset_row FROM moved)
UNION ALL BY NAME
SELECT
    s.* EXCLUDE (link_id, offset_m, method, easting_m, northing_m),
    m.* EXCLUDE (asset_row, code, elr, ref)
FROM listed AS s
INNER JOIN moved AS m ON s.asset_row = m.asset_row
QUALIFY row_number() OVER (PARTITION BY s.asset_row ORDER BY m.ref) = 1
UNION ALL BY NAME
SELECT
    -ref AS asset_row,
    code AS signal_id,
    regexp_extract(code, '^[A-Z]*') AS prefix,
    try_cast(regexp_extract(code, '[0-9]+') AS INTEGER) AS number,
    'main' AS role,
    * EXCLUDE (code, ref)
FROM pinned
WHERE ref NOT IN (SELECT moved.ref FROM moved)
