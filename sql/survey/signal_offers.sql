-- The signals that each berth could be named after. They are those in its describer's part of the country
-- whose number ends in its digits. A pinned berth is offered only what the pin names.
WITH territory AS (
    SELECT DISTINCT
        p.area_id,
        floor(p.easting_m / $cell_m) + east.n AS cell_x,
        floor(p.northing_m / $cell_m) + north.n AS cell_y
    FROM smart_points AS p
    CROSS JOIN range(-1, 2) AS east (n)
    CROSS JOIN range(-1, 2) AS north (n)
),

endings AS (
    SELECT
        s.*,
        m.modulus,
        s.number % m.modulus AS digits,
        floor(s.easting_m / $cell_m) AS cell_x,
        floor(s.northing_m / $cell_m) AS cell_y
    FROM stop_signals AS s
    CROSS JOIN (VALUES (100), (1000)) AS m (modulus)
),

local_endings AS (
    SELECT
        t.area_id,
        e.*
    FROM endings AS e
    INNER JOIN territory AS t ON e.cell_x = t.cell_x AND e.cell_y = t.cell_y
),

by_name AS (
    SELECT
        b.node,
        e.signal
    FROM known_berths AS b
    INNER JOIN local_endings AS e ON b.area_id = e.area_id AND b.modulus = e.modulus AND b.digits = e.digits
    WHERE b.pseudo IS NULL
    UNION
    SELECT
        b.node,
        e.signal
    FROM known_berths AS b
    INNER JOIN endings AS e ON b.modulus = e.modulus AND b.digits = e.digits
    WHERE
        b.pseudo IS NULL
        AND (e.pinned OR b.area_id NOT IN (SELECT t.area_id FROM territory AS t))
        AND (b.number = e.number OR (b.letters != '' AND contains(e.prefix, b.letters)))
),

pinned AS (
    SELECT
        b.node,
        s.signal,
        p.ref
    FROM pins AS p
    INNER JOIN known_berths AS b ON p.area_id = b.area_id AND p.code = b.berth
    LEFT JOIN located_pins AS l ON p.ref = l.ref
    LEFT JOIN stop_signals AS s ON p.signal_id = s.signal_id AND l.ref IS NULL
    WHERE p.kind = 'berth' AND (s.signal IS NOT NULL OR l.ref IS NOT NULL)
)

SELECT * FROM pinned
UNION ALL
SELECT
    n.node,
    n.signal,
    NULL AS ref
FROM by_name AS n
ANTI JOIN pinned ON n.node = pinned.node
