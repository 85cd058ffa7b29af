-- Some hours' TRUST messages from one file, in a total order, which puts repeats side by side.
SELECT
    make_timestamptz(time_ms * 1000) AS time,
    make_timestamptz(sent_ms * 1000) AS sent_time,
    msg_type,
    trust_id,
    current_trust_id,
    train_uid,
    schedule_start_date,
    schedule_end_date,
    schedule_type,
    schedule_source,
    wtt_id,
    stanox,
    original_stanox,
    make_timestamptz(planned_ms * 1000) AS planned_time,
    event_type,
    automatic,
    correction,
    off_route,
    terminated,
    platform,
    cancellation_type,
    reason_code,
    toc_id
FROM trust_timed
WHERE
    time_ms >= $starts_ms AND time_ms < $ends_ms
    -- This follows from the line above, but can be tested before the other columns are read.
    AND reading_ms BETWEEN $starts_ms AND $ends_ms + $summer_ms
ORDER BY ALL
