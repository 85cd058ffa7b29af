-- The steps of each way that was chosen, with their usual progress through the leg's running time.
SELECT
    ways.number AS way,
    s.area_id,
    s.from_berth,
    s.to_berth,
    hash(s.area_id, s.from_berth, s.to_berth) AS step,
    sum(s.progress_thousandths) / sum(s.runs) / 1000 AS progress
FROM way_steps AS s
INNER JOIN ways ON s.way = ways.way
WHERE ways.number IN (SELECT c.way FROM chosen_legs AS c)
GROUP BY ways.number, s.seq, s.area_id, s.from_berth, s.to_berth
ORDER BY ways.number, s.seq
