-- Each day's steps, and the score of its prediction.
SELECT
    strftime(s.service_date, '%a %-d %b') AS day,
    count(*) AS td_steps,
    round(100 * nullif(countif(s.method <> 'unplanned'), 0) / count(*), 1) AS matched_pct,
    round(100 * nullif(countif(s.method = 'unplanned'), 0) / count(*), 1) AS known_to_td_alone_pct,
    round(100 * p.precision, 1) AS prediction_precision_pct,
    round(100 * p.recall, 1) AS prediction_recall_pct,
    round(100 * p.exact_share, 1) AS exact_paths_pct,
    round(p.timing_error_s)::INTEGER AS timing_error_s
FROM train_steps AS s
LEFT JOIN prediction_totals AS p ON s.service_date = p.service_date
GROUP BY s.service_date, p.precision, p.recall, p.exact_share, p.timing_error_s
ORDER BY s.service_date
