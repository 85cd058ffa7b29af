-- The overrides of signals and berths that may be mistakes, and what is wrong with each.
WITH lost AS (
    SELECT p.*
    FROM pins AS p
    ANTI JOIN located_pins AS l ON p.ref = l.ref
)

SELECT
    1 AS part,
    ref,
    kind,
    code AS name,
    'names no known track' AS problem
FROM lost
WHERE kind = 'signal'
UNION ALL
SELECT
    2 AS part,
    NULL AS ref,
    'signal' AS kind,
    signal_id AS name,
    'names none in the signal list, so it is added' AS problem
FROM signal_faces
WHERE asset_row < 0
UNION ALL
SELECT
    3 AS part,
    NULL AS ref,
    p.kind,
    concat_ws(' ', p.area_id, p.code) AS name,
    'is not used: ' || CASE
        WHEN p.signal_id IS NULL THEN 'it names no known track'
        WHEN count(s.asset_row) = 0 THEN 'signal ' || p.signal_id || ' is not in the signal list'
        ELSE 'signal ' || p.signal_id || ' is unplaced'
    END AS problem
FROM lost AS p
LEFT JOIN signal_faces AS s ON p.signal_id = s.signal_id
WHERE p.kind = 'berth'
GROUP BY p.kind, p.area_id, p.code, p.signal_id
HAVING count(s.link_id) = 0
ORDER BY part, ref, name
