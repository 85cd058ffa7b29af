-- The number of each placed berth's place.
SELECT
    b.area_id,
    b.berth,
    hash(b.area_id, b.berth) AS berth_key,
    places.place
FROM surveyed_berths AS b
INNER JOIN places ON b.place_id = places.place_id
