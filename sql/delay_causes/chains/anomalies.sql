-- The unexplained stands that are far outside the usual spread, which incidents are made of. Time when a
-- describer was silent is no evidence, since the train in the way may have gone unseen, and neither is
-- time when one was seen there. With no timetable a stand may be a booked stop, unless a queue formed.
WITH queues AS (
    SELECT root
    FROM loss_chains
    GROUP BY root
    HAVING count(DISTINCT train) >= $trains_in_turn
),

stands AS (
    SELECT
        l.*,
        [here.area_id, ahead.area_id] AS areas,
        coalesce(here.geometry, place.geometry) AS geometry
    FROM losses AS l
    INNER JOIN trains_about AS k ON l.train = k.train
    LEFT JOIN berth_keys AS here ON l.berth_key = here.berth_key
    LEFT JOIN berth_keys AS ahead ON l.next_place = ahead.place AND here.area_id <> ahead.area_id
    LEFT JOIN locations AS place ON l.tiploc = place.tiploc
    WHERE
        l.by_train IS NULL AND l.kind <> 'late_start' AND l.lost_s >= $slowed_s
        AND (k.scheduled OR l.loss IN (SELECT q.root FROM queues AS q))
),

spreads AS (
    SELECT
        move_kind,
        mad(running_s) AS spread_s
    FROM berth_stays
    WHERE move_kind IN (SELECT s.move_kind FROM stands AS s)
    GROUP BY move_kind
    HAVING count(*) >= $fewest_alike
),

unproven_spells AS (
    SELECT
        s.loss,
        least(s.end_s, epoch(g.end_time)) - greatest(s.start_s, epoch(g.start_time)) AS unproven_s
    FROM stands AS s
    INNER JOIN feed_gaps AS g ON s.start_s < epoch(g.end_time) AND s.end_s > epoch(g.start_time)
    WHERE g.feed = s.evidence AND (g.area_id IS NULL OR list_contains(s.areas, g.area_id))
    UNION ALL
    SELECT
        s.loss,
        least(s.end_s, o.clear_s) - greatest(s.start_s, o.start_s) AS unproven_s
    FROM stands AS s
    INNER JOIN berths_ahead AS o ON s.hold = o.hold
    ANTI JOIN waits AS w ON o.hold = w.hold AND o.by_train = w.by_train
)

SELECT
    s.loss,
    s.train,
    s.place,
    s.evidence,
    s.tiploc,
    s.to_tiploc,
    s.start_s,
    s.end_s,
    s.geometry,
    -- A loss between timing points is rounded, and may be several small ones, so it counts for less.
    min((s.lost_s - greatest(e.unproven_s, 0)) * if(s.evidence = 'td', 1, $report_weight)) AS evidence_s
FROM stands AS s
LEFT JOIN unproven_spells AS e ON s.loss = e.loss
LEFT JOIN spreads ON s.move_kind = spreads.move_kind
GROUP BY ALL
HAVING evidence_s >= greatest($slowed_s, $spreads * any_value(spreads.spread_s))
