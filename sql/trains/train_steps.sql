-- The steps filed under this day, in order within each train.
SELECT
    m.* EXCLUDE (service_date, filed_date, turn, run),
    coalesce(s.train_uid, t.train_uid) AS train_uid,
    concat(strftime(m.service_date, '%Y%m%d-'), m.run) AS run_id,
    if(
        m.train_id IS NULL,
        NULL,
        row_number() OVER (
            PARTITION BY m.train_id ORDER BY m.time, m.turn, m.area_id, m.from_berth, m.to_berth, m.headcode
        )
    ) AS seq,
    hash(concat(m.area_id, ' ', m.from_berth, ' ', m.to_berth)) AS move
FROM step_matches AS m
LEFT JOIN day_trains AS s ON m.train_id = s.train_id
LEFT JOIN trust_trains AS t ON m.train_id = t.train_id
WHERE m.filed_date = $day
