-- Each signal that a berth is offered, with its place, how alike the names are, and its naming habits.
WITH berth_runs AS (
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
)

SELECT
    o.node,
    b.area,
    coalesce(o.signal, -1) AS signal,
    coalesce(s.signal_id, pins.signal_id) AS signal_id,
    o.ref IS NOT NULL AS pinned,
    coalesce(s.pinned, FALSE) AS on_pinned_signal,
    links.link,
    coalesce(s.offset_m, p.offset_m) AS offset_m,
    coalesce(s.direction, links.normal_direction) AS direction,
    coalesce(s.easting_m, p.easting_m) AS easting_m,
    coalesce(s.northing_m, p.northing_m) AS northing_m,
    CASE
        WHEN b.letters != '' AND list_has_all(split(s.prefix, ''), split(b.letters, ''))
            THEN if(s.number = b.number, $whole_name_chance, $half_name_chance)
        WHEN s.number = b.number THEN if(b.letters = '', $bare_number_chance, $half_name_chance)
        ELSE $last_digits_chance
    END AS likeness,
    b.letters != '' AS lettered,
    coalesce(s.role = 'main' AND s.signal_id = s.prefix || s.number, TRUE) AS plain_main,
    b.run_berths,
    coalesce(s.run_signals, 0) AS run_signals,
    hash(b.area_id, s.box) AS by_box,
    hash(b.area_id, b.stem) AS by_stem,
    hash(b.area_id, b.stem, s.box) AS by_stem_and_box,
    hash(b.area_id, b.stem, s.box, s.number // b.modulus) AS by_habit,
    hash(b.area_id, b.stem, s.box, s.number // $run) AS by_run,
    hash(b.area_id, o.signal) AS by_signal
FROM signal_offers AS o
INNER JOIN berth_runs AS b ON o.node = b.node
LEFT JOIN signal_runs AS s ON o.signal = s.signal
LEFT JOIN pins ON o.ref = pins.ref
LEFT JOIN located_pins AS p ON o.ref = p.ref
INNER JOIN links ON coalesce(s.link_id, p.link_id) = links.link_id
ORDER BY o.node, o.signal
