-- The days with running data on which neither TD nor TRUST was recorded for a long while.
SELECT DISTINCT p.service_date
FROM period_days AS p
INNER JOIN feed_gaps AS td ON p.service_date = td.service_date AND td.feed = 'td' AND td.area_id IS NULL
INNER JOIN feed_gaps AS trust ON p.service_date = trust.service_date AND trust.feed = 'trust'
WHERE
    p.running > 0
    AND epoch(least(td.end_time, trust.end_time) - greatest(td.start_time, trust.start_time)) >= $long_gap_s
