-- Each berth's hash, and that of its place, which the two names of a boundary signal share.
WITH stepped AS (
    SELECT DISTINCT
        area_id,
        from_berth AS berth
    FROM step_matches
)

SELECT
    area_id,
    berth,
    hash(area_id, berth) AS berth_key,
    if(b.place_id IS NULL, hash(area_id, berth), hash(b.place_id)) AS place,
    count(*) OVER (PARTITION BY place) > 1 AS on_boundary,
    b.geometry
FROM stepped
FULL JOIN surveyed_berths AS b USING (area_id, berth)
