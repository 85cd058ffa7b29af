-- Each moment with each of the train's next timing points. The columns from `horizon` on are the features.
WITH steps AS (
    SELECT
        train,
        event AS from_event,
        seq AS from_seq,
        moment_s,
        late_s AS now_s,
        unnest(range(event + 1, event + 2 * $horizon + 1)) AS event
    FROM forecast_moments
),

onward AS (
    SELECT
        e.*,
        s.* EXCLUDE (train, event)
    FROM steps AS s
    INNER JOIN awaited_events AS e ON s.train = e.train AND s.event = e.event
    WHERE e.seq <= s.from_seq + $horizon
),

-- A train that is overdue at its next report is at least that late.
with_others AS (
    SELECT
        o.*,
        coalesce(if(o.moment_s - r.actual_s < $fresh_report_s, r.excess_s, 0), 0) AS excess_s,
        coalesce(if(o.moment_s - r.actual_s < $fresh_report_s, r.repeated_excess_s, 0), 0)
            AS repeated_excess_s,
        coalesce(r.lasting_excess_s, 0) AS lasting_excess_s,
        r.late_s AS last_late_s,
        o.moment_s - r.actual_s AS last_age_s,
        if(a.event < o.ahead_event, greatest(a.late_s, o.moment_s - a.next_due_s), NULL)
        - o.ahead_margin_s AS ahead_push_s,
        if(w.event < o.awaited_event, greatest(w.late_s, o.moment_s - w.next_due_s), NULL)
        - o.awaited_margin_s AS awaited_push_s,
        o.now_s + sum(o.late_change_s) OVER so_far AS free_late_s
    FROM onward AS o
    ASOF LEFT JOIN road_states AS r
        ON o.service_date = r.service_date AND o.road = r.road AND o.moment_s > r.actual_s
    ASOF LEFT JOIN train_states AS a ON o.ahead_train = a.train AND o.moment_s > a.actual_s
    ASOF LEFT JOIN train_states AS w ON o.awaited_train = w.train AND o.moment_s > w.actual_s
    WINDOW so_far AS (PARTITION BY o.train, o.from_event ORDER BY o.event ROWS UNBOUNDED PRECEDING)
),

summed AS (
    SELECT
        *,
        sum(allowed_s) OVER so_far AS allowances_s,
        sum(if(arrives, 0, booked_s)) OVER so_far AS dwells_s,
        max(if(arrives, 0, booked_s)) OVER so_far AS longest_dwell_s,
        count(*) FILTER (NOT arrives) OVER so_far AS stops_between,
        sum(timing_change_s) OVER so_far AS timing_changes_s,
        sum(usual_change_s) OVER so_far AS usual_changes_s,
        -- A train does not leave a stop early, so time gained before one is lost there.
        max(if(arrives, NULL, -free_late_s)) OVER so_far AS held_s,
        sum(excess_s) OVER so_far AS excesses_s,
        sum(repeated_excess_s) OVER so_far AS repeated_excesses_s,
        sum(lasting_excess_s) OVER so_far AS lasting_excesses_s,
        max(ahead_push_s - free_late_s) OVER so_far AS worst_ahead_s,
        max(if(awaits_stock, awaited_push_s - free_late_s, NULL)) OVER so_far AS worst_stock_s,
        max(if(awaits_stock, NULL, awaited_push_s - free_late_s)) OVER so_far AS worst_oncoming_s,
        min(behind_margin_s) OVER so_far AS least_behind_s
    FROM with_others
    WINDOW so_far AS (PARTITION BY train, from_event ORDER BY event ROWS UNBOUNDED PRECEDING)
)

SELECT
    m.service_date,
    m.train_id,
    m.seq,
    t.seq AS target_seq,
    t.tiploc,
    m.moment_s,
    t.planned_s,
    t.arrived_late_s,
    t.seq - m.seq AS horizon,
    m.* EXCLUDE (service_date, train_id, train, event, seq, moment_s, planned_s),
    m.late_s - m.usual_late_s AS unusual_s,
    (m.moment_s - t.midnight_s) / 3600 AS hour,
    isodow(m.service_date) AS weekday,
    t.planned_s - m.planned_s AS ahead_s,
    t.stops AS target_stops,
    t.ends AS target_ends,
    t.booked_s,
    t.allowances_s,
    t.dwells_s,
    t.longest_dwell_s,
    t.stops_between,
    t.place_passes,
    least(t.service_passes, $known_passes) AS service_passes,
    t.place_late_s,
    t.timing_late_s,
    t.usual_late_s AS target_usual_late_s,
    t.usual_late_s - m.late_s AS to_usual_s,
    t.usual_late_s - m.usual_late_s AS usual_difference_s,
    t.usual_change_s AS last_usual_change_s,
    t.timing_changes_s,
    t.usual_changes_s,
    t.free_late_s - m.late_s AS late_changes_s,
    t.held_s,
    t.free_late_s + greatest(t.held_s, 0) - m.late_s AS projected_change_s,
    t.excesses_s,
    t.repeated_excesses_s,
    t.lasting_excesses_s,
    t.lasting_excess_s,
    t.last_late_s,
    t.last_age_s,
    t.ahead_margin_s,
    t.least_behind_s,
    t.worst_ahead_s,
    t.worst_stock_s,
    t.worst_oncoming_s
FROM summed AS t
INNER JOIN forecast_moments AS m ON t.train = m.train AND t.from_event = m.event
WHERE t.arrives
ORDER BY m.service_date, m.train_id, m.seq, t.seq
