-- The unexplained stands that are far outside the usual spread, which incidents are made of. Time when a
-- describer was silent is no evidence, since the train in the way may have gone unseen; nor is a booked
-- allowance. With no timetable a stand may be a booked stop, unless it held up another train.
WITH stands AS (
    SELECT
        l.*,
        [here.area_id, ahead.area_id] AS areas,
        coalesce(here.geometry, place.geometry) AS geometry
    FROM losses AS l
    INNER JOIN known_trains AS k ON l.train = k.train
    INNER JOIN berth_keys AS here ON l.berth_key = here.berth_key
    LEFT JOIN berth_keys AS ahead ON l.next_place = ahead.place AND here.area_id <> ahead.area_id
    LEFT JOIN locations AS place ON l.tiploc = place.tiploc
    WHERE
        l.by_train IS NULL AND l.kind <> 'late_start' AND l.lost_s >= $slowed_s
        AND (k.scheduled OR l.loss IN (SELECT p.parent FROM parents AS p))
),

unheard AS (
    SELECT
        s.loss,
        max(least(s.end_s, epoch(g.end_time)) - greatest(s.start_s, epoch(g.start_time))) AS silent_s
    FROM stands AS s
    INNER JOIN feed_gaps AS g ON s.start_s < epoch(g.end_time) AND s.end_s > epoch(g.start_time)
    WHERE g.feed = 'td' AND (g.area_id IS NULL OR list_contains(s.areas, g.area_id))
    GROUP BY s.loss
)

SELECT DISTINCT
    s.loss,
    s.train,
    s.place,
    s.next_place,
    s.start_s,
    s.end_s,
    s.geometry,
    s.lost_s - s.allowance_s - coalesce(u.silent_s, 0) AS evidence_s
FROM stands AS s
LEFT JOIN unheard AS u ON s.loss = u.loss
WHERE evidence_s >= greatest($slowed_s, $spreads * s.spread_s)
