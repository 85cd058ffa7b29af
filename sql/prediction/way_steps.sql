-- The steps of each distinct way over a leg, and the total of their progress so that days can be summed.
WITH numbered AS (
    SELECT
        r.way,
        row_number() OVER (PARTITION BY s.train_id, s.leg ORDER BY s.seq) AS seq,
        s.area_id,
        s.from_berth,
        s.to_berth,
        s.progress
    FROM leg_steps_run AS s
    INNER JOIN leg_runs AS r ON s.train_id = r.train_id AND s.leg = r.seq
)

SELECT
    way,
    seq,
    area_id,
    from_berth,
    to_berth,
    count(*) AS runs,
    sum(round(1000 * progress)::INTEGER) AS progress_thousandths
FROM numbered
GROUP BY way, seq, area_id, from_berth, to_berth
