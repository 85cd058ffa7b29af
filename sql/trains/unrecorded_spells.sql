-- The spells in which neither TD nor TRUST was being recorded.
SELECT
    greatest(td.start_time, trust.start_time) AS start_time,
    least(td.end_time, trust.end_time) AS end_time
FROM feed_gaps AS td
INNER JOIN feed_gaps AS trust ON td.start_time < trust.end_time AND td.end_time > trust.start_time
WHERE td.feed = 'td' AND td.area_id IS NULL AND trust.feed = 'trust'
