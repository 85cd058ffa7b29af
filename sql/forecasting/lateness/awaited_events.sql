-- Each event with two that may hold it up. One is of the train booked ahead on its road. The other is the
-- arrival of its own stock, or else of the last train booked the other way. `margin_s` is how late each can
-- be without harm.
WITH oncoming AS (
    SELECT
        service_date,
        way_back,
        planned_s,
        min(train) AS train,
        arg_min(event, train) AS event
    FROM booked_events
    WHERE arrives
    GROUP BY service_date, way_back, planned_s
),

stock AS (
    SELECT
        hash(w.next_train_id) AS next_train,
        w.next_seq,
        e.train,
        e.event,
        w.booked_s - w.least_s AS margin_s
    FROM booked_workings AS w
    INNER JOIN booked_events AS e ON w.train_id = e.train_id AND w.seq = e.seq AND e.arrives
    QUALIFY row_number() OVER (PARTITION BY next_train, w.next_seq ORDER BY margin_s, e.train) = 1
)

SELECT
    e.*,
    lag(e.train) OVER same_road AS ahead_train,
    lag(e.event) OVER same_road AS ahead_event,
    e.planned_s - lag(e.planned_s) OVER same_road AS ahead_margin_s,
    lead(e.planned_s) OVER same_road - e.planned_s AS behind_margin_s,
    s.train IS NOT NULL AS awaits_stock,
    if(e.leaves, coalesce(s.train, o.train), NULL) AS awaited_train,
    coalesce(s.event, o.event) AS awaited_event,
    coalesce(s.margin_s, e.planned_s - o.planned_s) AS awaited_margin_s
FROM usual_events AS e
ASOF LEFT JOIN oncoming AS o
    ON e.service_date = o.service_date AND e.way_out = o.way_back AND e.planned_s >= o.planned_s
LEFT JOIN stock AS s ON e.train = s.next_train AND e.seq = s.next_seq AND e.leaves
WINDOW same_road AS (PARTITION BY e.service_date, e.road ORDER BY e.planned_s, e.train, e.event)
