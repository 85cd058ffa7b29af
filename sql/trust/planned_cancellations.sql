-- The schedules that the timetable has cancelled, which TRUST calls only to cancel at once. Such a one was
-- never a train, unless it was reinstated or moved.
SELECT t.train_id
FROM called_trains AS t
LEFT JOIN cancelled_parts AS x ON t.train_id = x.train_id AND x.part = 'end'
WHERE
    NOT t.booked_or_moved
    AND if(
        x.train_id IS NULL,
        t.out_of_timetable AND t.train_id NOT IN (
            SELECT m.train_id FROM placed_messages AS m
            WHERE m.msg_type = '0005'
        ),
        t.out_of_timetable OR x.cancellation_type = 'ON CALL' OR x.reason_code = 'PD'
    )
