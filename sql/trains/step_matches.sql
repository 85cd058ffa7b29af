-- The verdict on each step that this day decides.
WITH verdicts AS (
    SELECT
        s.stint,
        s.run,
        s.train_id,
        t.train_date,
        s.method,
        round(s.confidence, 2) AS confidence,
        CASE
            WHEN s.train_id IS NOT NULL THEN NULL
            WHEN s.run IN (SELECT o.run FROM open_claims AS o) THEN 'ambiguous'
            WHEN s.run IN (SELECT c.run FROM claims AS c) THEN 'train_elsewhere'
            WHEN s.is_headcode THEN 'no_train'
            ELSE 'not_a_headcode'
        END AS reason
    FROM run_stints AS s
    LEFT JOIN known_trains AS t ON s.train_id = t.train_id
)

SELECT
    s.time,
    c.turn,
    s.area_id,
    s.from_berth,
    s.to_berth,
    s.headcode,
    v.* EXCLUDE (stint, train_date),
    coalesce(v.train_date, if(s.time < $day_start, $day - 1, $day)) AS filed_date
FROM steps AS s
INNER JOIN step_stints AS c ON s.step = c.step
INNER JOIN verdicts AS v ON c.stint = v.stint
WHERE s.time >= $decide_start AND s.time < $decide_end
ORDER BY v.run, s.time, c.turn, s.move
