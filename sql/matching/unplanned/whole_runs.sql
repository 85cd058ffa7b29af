-- Each run with a headcode, end to end. It is `unknown` if it has no train and no candidate.
SELECT
    run,
    headcode,
    min(start_s) AS start_s,
    max(end_s) AS end_s,
    arg_min(area_id, chain_rank) AS first_area,
    arg_min(first_berth, chain_rank) AS first_berth,
    arg_max(area_id, (end_s, chain_rank)) AS last_area,
    arg_max(last_berth, (end_s, chain_rank)) AS last_berth,
    count(train_id) = 0 AND run NOT IN (SELECT c.run FROM all_candidates AS c) AS unknown
FROM assigned_chains
WHERE is_headcode
GROUP BY run, headcode
