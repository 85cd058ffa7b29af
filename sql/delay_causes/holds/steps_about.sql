-- Every step that could have been in the way of one of the day's trains, whichever day it is filed under.
-- Trains and berths go by hashes from here on, to keep the sorts narrow.
WITH steps AS (
    SELECT
        if(train_id IS NULL, hash(service_date, run), hash(train_id)) AS train,
        train_id IS NOT NULL AS matched,
        epoch(time)::BIGINT AS time_s,
        turn,
        hash(area_id, from_berth) AS from_berth,
        hash(area_id, to_berth) AS to_berth
    FROM step_matches
    WHERE time BETWEEN to_timestamp($first_s) AND to_timestamp($last_s)
)

SELECT
    s.*,
    coalesce(a.place, s.from_berth) AS place,
    coalesce(b.place, s.to_berth) AS next_place,
    coalesce(a.on_boundary, FALSE) AS on_boundary
FROM steps AS s
LEFT JOIN berth_keys AS a ON s.from_berth = a.berth_key
LEFT JOIN berth_keys AS b ON s.to_berth = b.berth_key
WHERE coalesce(a.place, s.from_berth) <> coalesce(b.place, s.to_berth)
