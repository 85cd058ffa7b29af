-- When each leg of a train that ran to its schedule's route began and ended. The first leg takes any step made
-- before the departure. Openings are made strictly increasing, so that each step falls in one leg.
SELECT
    legs.* EXCLUDE (departure_s, arrival_s),
    trains.train_uid,
    a.departure_s,
    b.arrival_s,
    a.reported AND b.reported AS reported,
    if(legs.seq = 1, 0, max(a.departure_s) OVER run + legs.seq / 1000) AS opens_s
FROM legs
INNER JOIN trains ON legs.train_id = trains.train_id
INNER JOIN likely_times AS a ON legs.train_id = a.train_id AND legs.seq = a.seq
INNER JOIN likely_times AS b ON legs.train_id = b.train_id AND legs.seq + 1 = b.seq
WHERE trains.source != 'unplanned'
WINDOW run AS (PARTITION BY legs.train_id ORDER BY legs.seq)
