-- The time in which a step could have been in the way of one of the day's trains.
SELECT
    epoch(min(time)) - $longest_unseen_s AS first_s,
    epoch(max(time)) + $longest_unseen_s AS last_s
FROM step_matches
WHERE filed_date = $day AND train_id IS NOT NULL
