-- What is known of each train after each moment at which it is reported.
SELECT
    r.train,
    r.actual_s,
    r.event,
    r.late_s,
    r.change_4_s,
    e.next_due_s
FROM reported_events AS r
INNER JOIN usual_events AS e ON r.train = e.train AND r.event = e.event
QUALIFY row_number() OVER (PARTITION BY r.train, r.actual_s ORDER BY r.event DESC) = 1
