-- Each train's identity. One that was called twice is in the state of the later id that it moved under, or
-- failing that of its later id.
SELECT
    train_id,
    min(train_uid) AS train_uid,
    arg_max(trust_id, (moved, called_time, trust_id)) AS trust_id,
    arg_max(headcode, (moved, called_time, trust_id)) AS headcode,
    min(method) AS method,
    min(origin_time) AS origin_time,
    min(origin_stanox) AS origin_stanox,
    list_sort(list_distinct(flatten(list([headcode] || coalesce(later_headcodes, []))))) AS headcodes,
    bool_or(scheduled OR moved) AS booked_or_moved,
    bool_or(out_of_timetable) AS out_of_timetable
FROM trust_identities
GROUP BY train_id
