-- Every step that could have been in the way of one of the day's trains, whichever day it is filed under.
-- Trains and berths go by hashes from here on, to keep the sorts narrow.
WITH span AS (
    SELECT
        min(time) - INTERVAL 1 HOUR AS first_time,
        max(time) + INTERVAL 1 HOUR AS last_time
    FROM step_matches
    WHERE filed_date = $day AND train_id IS NOT NULL
)

SELECT
    if(s.train_id IS NULL, hash(s.service_date, s.run), hash(s.train_id)) AS train,
    s.train_id IS NOT NULL AS matched,
    epoch(s.time)::BIGINT AS time_s,
    s.turn,
    hash(s.area_id, s.from_berth) AS from_berth,
    hash(s.area_id, s.to_berth) AS to_berth
FROM step_matches AS s
INNER JOIN span ON s.time BETWEEN span.first_time AND span.last_time
