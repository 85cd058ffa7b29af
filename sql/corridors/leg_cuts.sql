-- Each leg in pieces, between the places that it passes. It passes a place only on an ELR that trains timed
-- there use, so that a line which crosses over a station is not cut by it.
WITH own_lines AS (
    SELECT
        from_place AS place,
        elr
    FROM leg_links
    WHERE entry_m < $abreast_m
    UNION
    SELECT
        to_place AS place,
        elr
    FROM leg_links
    WHERE entry_m + length_m > leg_m - $abreast_m
),

met AS (
    SELECT
        k.from_place,
        k.to_place,
        a.place,
        k.leg_m,
        min(k.entry_m + if(k.direction = 1, a.offset_m, k.link_m - a.offset_m) - k.offset_m) AS at_m
    FROM leg_links AS k
    INNER JOIN tracks_abreast AS a ON k.link_id = a.link_id
    SEMI JOIN own_lines AS o ON a.place = o.place AND a.elr IS NOT DISTINCT FROM o.elr
    WHERE a.place <> k.from_place AND a.place <> k.to_place
    GROUP BY ALL
),

points AS (
    SELECT * FROM met
    WHERE at_m BETWEEN $abreast_m AND leg_m - $abreast_m
    UNION ALL
    SELECT
        from_place,
        to_place,
        unnest([from_place, to_place]) AS place,
        leg_m,
        unnest([0, leg_m]) AS at_m
    FROM distinct_legs
)

SELECT
    from_place,
    to_place,
    place AS start_place,
    lead(place) OVER onward AS end_place,
    at_m AS start_m,
    lead(at_m) OVER onward AS end_m,
    at_m / leg_m AS share
FROM points
WINDOW onward AS (PARTITION BY from_place, to_place ORDER BY at_m, place)
QUALIFY end_m > start_m
