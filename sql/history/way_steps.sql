-- Each way's steps, added up over the batches of trains that took it.
SELECT
    way,
    seq,
    min(area_id) AS area_id,
    min(from_berth) AS from_berth,
    min(to_berth) AS to_berth,
    sum(runs) AS runs,
    sum(progress_thousandths) AS progress_thousandths
FROM batch_way_steps
GROUP BY way, seq
