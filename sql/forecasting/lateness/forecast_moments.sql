-- Each departure or pass from which to forecast, with what is known then of the train and of those about it.
-- Another train's report counts only if it is strictly earlier, since TRUST's times are whole minutes.
WITH leaving AS (
    SELECT
        service_date,
        way_out,
        actual_s,
        min(train) AS train
    FROM reported_events
    WHERE leaves
    GROUP BY service_date, way_out, actual_s
),

network AS (
    SELECT
        service_date,
        actual_s,
        sum(sum(least(greatest(late_s, 0), $network_late_s))) OVER lately
        / sum(count(*)) OVER lately AS late_s
    FROM reported_events
    GROUP BY service_date, actual_s
    WINDOW lately AS (PARTITION BY service_date ORDER BY actual_s RANGE $network_window_s PRECEDING)
),

incoming AS (
    SELECT
        e.train,
        e.awaited_margin_s AS slack_s,
        r.actual_s,
        r.late_s
    FROM awaited_events AS e
    LEFT JOIN reported_events AS r ON e.awaited_train = r.train AND e.awaited_event = r.event
    WHERE e.event = 1 AND e.awaits_stock
)

SELECT
    r.service_date,
    r.train_id,
    r.train,
    r.event,
    r.seq,
    r.actual_s AS moment_s,
    r.planned_s,
    r.stops,
    r.late_s,
    r.change_s,
    r.change_2_s,
    r.change_4_s,
    r.change_10_s,
    r.first_late_s,
    r.worst_late_s,
    e.usual_late_s,
    r.change_s - e.usual_change_s AS excess_s,
    r.actual_s - l.actual_s AS leader_gap_s,
    s.late_s AS leader_late_s,
    s.change_4_s AS leader_change_s,
    r.actual_s - s.next_due_s - s.late_s AS leader_overdue_s,
    n.late_s AS network_late_s,
    i.slack_s AS incoming_slack_s,
    if(i.actual_s < r.actual_s, i.late_s, NULL) AS incoming_late_s
FROM reported_events AS r
INNER JOIN usual_events AS e ON r.train = e.train AND r.event = e.event
ASOF LEFT JOIN leaving AS l
    ON r.service_date = l.service_date AND r.way_out = l.way_out AND r.actual_s > l.actual_s
ASOF LEFT JOIN train_states AS s ON l.train = s.train AND r.actual_s > s.actual_s
ASOF LEFT JOIN network AS n ON r.service_date = n.service_date AND r.actual_s > n.actual_s
LEFT JOIN incoming AS i ON r.train = i.train
WHERE r.leaves AND hash(r.train_id, r.seq) % 1000000 < $share * 1000000
