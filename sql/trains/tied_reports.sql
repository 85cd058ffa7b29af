-- Each report with the step that gave rise to it, and its call. An unplanned train's calls are its visits:
-- reports in a row at one place.
WITH numbered AS (
    SELECT
        r.* EXCLUDE (service_date),
        t.train_id IS NULL AS unplanned,
        row_number() OVER journey AS seq,
        r.stanox IS DISTINCT FROM lag(r.stanox) OVER journey AS moved
    FROM trust_reports AS r
    LEFT JOIN day_trains AS t ON r.train_id = t.train_id
    WINDOW journey AS (
        PARTITION BY r.train_id
        ORDER BY r.time, r.call_seq, r.planned_time, r.event, r.stanox, r.corrected, r.automatic, r.terminated
    )
),

ties AS (
    SELECT
        r.train_id,
        r.seq,
        arg_min(
            { 'seq': s.step_seq, 'time_s': s.time_s, 'event': s.event },
            (s.event <> r.event, abs(s.time_s - epoch(r.time)), s.step_seq, s.time_s)
        ) AS step
    FROM numbered AS r
    INNER JOIN train_sightings AS s ON r.train_id = s.train_id AND r.stanox = s.stanox
    WHERE abs(s.time_s - epoch(r.time)) <= $report_window_s
    GROUP BY r.train_id, r.seq
),

visits AS (
    SELECT
        train_id,
        seq,
        sum(moved::INTEGER) OVER (PARTITION BY train_id ORDER BY seq) AS call_seq
    FROM numbered
    SEMI JOIN stanox_points USING (stanox)
    WHERE unplanned
)

SELECT
    r.* EXCLUDE (moved) REPLACE (coalesce(r.call_seq, v.call_seq)::INTEGER AS call_seq),
    t.step.seq AS step_seq,
    if(t.step.event = r.event, t.step.time_s, NULL) AS step_s
FROM numbered AS r
LEFT JOIN ties AS t ON r.train_id = t.train_id AND r.seq = t.seq
LEFT JOIN visits AS v ON r.train_id = v.train_id AND r.seq = v.seq
