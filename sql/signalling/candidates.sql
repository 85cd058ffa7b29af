-- The signals that each berth could be named after: those in its describer's part of the country whose
-- number ends in its digits. A pinned berth is offered only what the pin names.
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
    LEFT JOIN stop_signals AS s ON p.signal_id = s.signal_id AND p.ref NOT IN (SELECT l.ref FROM located_pins AS l)
    WHERE s.signal IS NOT NULL OR p.ref IN (SELECT l.ref FROM located_pins AS l)
),

berth_runs AS (
    SELECT
        *,
        count(*) OVER (PARTITION BY area_id, stem, digits // $run) AS run_berths
    FROM known_berths
),

signal_runs AS (
    SELECT
        *,
        count(DISTINCT number) OVER (PARTITION BY box, number // $run) AS run_signals
    FROM stop_signals
),

offered AS (
    SELECT * FROM pinned
    UNION ALL BY NAME
    SELECT * FROM by_name
    WHERE by_name.node NOT IN (SELECT pinned.node FROM pinned)
)

SELECT
    o.node,
    b.area,
    coalesce(o.signal, -1) AS signal,
    coalesce(s.signal_id, pins.signal_id) AS signal_id,
    o.ref IS NOT NULL AS pinned,
    coalesce(s.pinned, false) AS on_pinned_signal,
    links.link,
    coalesce(s.offset_m, p.offset_m) AS offset_m,
    coalesce(s.direction, links.normal_direction) AS direction,
    coalesce(s.easting_m, p.easting_m) AS easting_m,
    coalesce(s.northing_m, p.northing_m) AS northing_m,
    coalesce(s.box, -1) AS box,
    coalesce(s.number = b.number, false) AS whole_number,
    coalesce(list_has_all(split(s.prefix, ''), split(b.letters, '')), false) AND b.letters != '' AS lettered,
    b.letters = '' AS unlettered,
    coalesce(s.role = 'main' AND s.signal_id = s.prefix || s.number, true) AS plain_main,
    b.run_berths,
    coalesce(s.run_signals, 0) AS run_signals,
    -- Naming habits, from the broadest to the narrowest.
    hash(b.area_id, s.box) AS area_box,
    hash(b.area_id, s.box, b.stem, s.number // b.modulus) AS habit,
    hash(b.area_id, s.box, b.stem, s.number // $run) AS run,
    hash(b.area_id, b.stem) AS area_stem,
    hash(b.area_id, b.stem, s.box) AS stem_box,
    hash(b.area_id, o.signal) AS area_signal
FROM offered AS o
INNER JOIN berth_runs AS b ON o.node = b.node
LEFT JOIN signal_runs AS s ON o.signal = s.signal
LEFT JOIN pins ON o.ref = pins.ref
LEFT JOIN located_pins AS p ON o.ref = p.ref
INNER JOIN links ON coalesce(s.link_id, p.link_id) = links.link_id
ORDER BY o.node, signal
