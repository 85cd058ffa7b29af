-- Where on the graph a train at each place could be, and the cost of each choice. The tracks of one station
-- are equally good, so that a path does not cross over to gain a few metres.
-- At a large station, the last two digits of a track's id are its platform number; elsewhere, only a bay's.
-- Kind 6 is a bay. Goods lines (3), crossovers (7) and sidings (9) have no platforms.
WITH at_signals AS (
    SELECT
        places.place,
        b.link_id,
        b.offset_m,
        b.direction,
        0 AS distance_m,
        TRUE AS at_signal
    FROM surveyed_berths AS b
    INNER JOIN places ON b.place_id = places.place_id
    QUALIFY
        row_number() OVER (PARTITION BY places.place ORDER BY b.confidence DESC, b.area_id ASC, b.berth ASC)
        = 1
),

at_locations AS (
    SELECT
        places.place,
        t.link_id,
        t.offset_m,
        0 AS direction,
        t.distance_m,
        if(links.kind NOT IN (3, 7, 9) AND t.distance_m <= $platform_reach_m, links.track_number, 0)
            AS numbered,
        links.kind = 6 OR (
            count(DISTINCT nullif(numbered, 0)) OVER (PARTITION BY t.tiploc) >= $large_station_tracks
            AND NOT bool_or(links.kind = 6) OVER (PARTITION BY t.tiploc, numbered)
        ) AS is_platform
    FROM day_tracks AS t
    INNER JOIN places ON t.tiploc = places.tiploc
    INNER JOIN links ON t.link_id = links.link_id
),

together AS (
    SELECT * FROM at_signals
    UNION ALL BY NAME
    SELECT * FROM at_locations
)

SELECT
    t.place,
    2 * links.link + ways.against AS arc,
    least(greatest(if(ways.against = 1, links.length_m - t.offset_m, t.offset_m), 0), links.length_m)
        AS offset_m,
    t.direction = 2 * ways.against - 1 AS from_behind,
    $off_station_cost * greatest(t.distance_m - $station_width_m, 0)
    + if(from_behind, $from_behind_cost, 0) AS cost,
    if(t.is_platform, t.numbered, 0) AS platform,
    t.distance_m,
    t.at_signal IS NOT NULL AS at_signal
FROM together AS t
INNER JOIN links ON t.link_id = links.link_id
CROSS JOIN range(2) AS ways (against)
ORDER BY t.place, arc
