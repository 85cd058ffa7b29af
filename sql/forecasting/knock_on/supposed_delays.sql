-- The same loss supposed at every departure and pass of a timetable, to a train that was on time.
SELECT
    row_number() OVER (ORDER BY service_date, train_id, seq) AS delay,
    service_date,
    train_id,
    train,
    seq,
    tiploc,
    to_tiploc,
    start_s AS onset_s,
    $supposed_s AS primary_s,
    NOT stops AS under_way,
    0 AS was_late_s,
    0 AS earlier_loss_s,
    0 AS later_loss_s
FROM booked_edges
WHERE regular
ORDER BY delay
