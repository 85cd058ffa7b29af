-- A stint is an unbroken chain of steps within one describer. `stint_rank` numbers them the same way every
-- time.
SELECT
    s.stint,
    a.headcode,
    regexp_full_match(a.headcode, '\d[A-Z]\d\d|\d{3}[A-Z]') AS is_headcode,
    a.area_id,
    a.from_berth AS first_berth,
    z.from_berth AS last_signal,
    z.to_berth AS last_berth,
    a.time_s AS start_s,
    z.time_s AS end_s,
    s.steps,
    row_number() OVER (ORDER BY a.time, a.area_id, a.headcode, a.from_berth, a.to_berth) AS stint_rank
FROM stint_ends AS s
INNER JOIN steps AS a ON s.first_step = a.step
INNER JOIN steps AS z ON s.last_step = z.step
