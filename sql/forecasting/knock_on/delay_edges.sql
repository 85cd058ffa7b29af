-- The inputs: a row for each delay and edge of its train's run. With $whole_run they take the train's actual
-- lateness. Otherwise they begin at the delay, and project the loss down the run less the time to spare.
WITH sized AS (
    SELECT
        d.* EXCLUDE (primary_s),
        coalesce($assumed_s, d.primary_s) AS primary_s,
        e.spare_s - e.allowance_s AS spare_before_s,
        if(d.under_way, d.was_late_s, d.onset_s - e.start_s) AS before_s
    FROM batch_delays AS d
    INNER JOIN booked_edges AS e ON d.train = e.train AND d.seq = e.seq
),

lateness AS (
    SELECT
        hash(train_id) AS train,
        seq,
        epoch(actual_departure) - epoch(planned_departure) AS left_s,
        lead(epoch(actual_arrival) - epoch(planned_arrival)) OVER (PARTITION BY train ORDER BY seq) AS came_s
    FROM train_calls
    WHERE $whole_run AND service_date BETWEEN $first AND $last
),

joined AS (
    SELECT
        e.*,
        d.* EXCLUDE (train, seq),
        e.seq - d.seq AS edges_on,
        greatest(greatest(d.before_s, 0) + d.primary_s - (e.spare_s - d.spare_before_s), 0) AS projected_s,
        -- Where a report is missing, the last one stands.
        last(coalesce(l.came_s, l.left_s) IGNORE NULLS) OVER run AS last_reported_s,
        l.left_s,
        l.came_s
    FROM sized AS d
    INNER JOIN booked_edges AS e ON d.train = e.train AND ($whole_run OR d.seq <= e.seq)
    LEFT JOIN lateness AS l ON e.train = l.train AND e.seq = l.seq
    WINDOW run AS (PARTITION BY d.delay ORDER BY e.seq ROWS UNBOUNDED PRECEDING)
),

timed AS (
    SELECT
        *,
        coalesce(last_reported_s, if(edges_on < 0, 0, projected_s)) AS end_late_s,
        coalesce(left_s, if(edges_on = 0 AND under_way, before_s, end_late_s)) AS start_late_s,
        -- What is left of this loss: no more than was lost, and no more than the least lateness since.
        if(edges_on < 0, 0, greatest(least(primary_s, min(if(edges_on < 0, NULL, end_late_s)) OVER run), 0))
            AS carried_s,
        if(edges_on < 0, 0, greatest(start_late_s, end_late_s, 0)) AS worse_late_s
    FROM joined
    WINDOW run AS (PARTITION BY delay ORDER BY seq ROWS UNBOUNDED PRECEDING)
)

SELECT
    e.delay,
    -- The thesis's 19.
    e.start_late_s / 60 AS start_late_min,
    e.end_late_s / 60 AS end_late_min,
    e.speed_mph,
    t.length_m / e.quickest_s * $mph_per_m_s AS route_mph,
    e.speed_spread_mph,
    e.same_5,
    e.same_15 - e.same_5 AS same_15,
    e.same_30 - e.same_15 AS same_30,
    e.both_5 - e.same_5 AS opposite_5,
    e.both_15 - e.same_15 - opposite_5 AS opposite_15,
    e.both_30 - e.same_30 - opposite_15 - opposite_5 AS opposite_30,
    e.start_5,
    e.start_15 - e.start_5 AS start_15,
    e.start_30 - e.start_15 AS start_30,
    e.end_5,
    e.end_15 - e.end_5 AS end_15,
    e.end_30 - e.end_15 AS end_30,
    t.length_m / 1000 AS length_km,
    1 - t.single_share AS double_share,
    -- The loss, and where this edge lies from it.
    e.primary_s / 60 AS primary_min,
    e.carried_s / 60 AS carried_min,
    e.before_s / 60 AS before_min,
    if($whole_run, e.earlier_loss_s, 0) / 60 AS earlier_loss_min,
    if($whole_run, e.later_loss_s, 0) / 60 AS later_loss_min,
    e.edges_on,
    e.edges_on = 0 AS at_delay,
    e.under_way,
    e.seq = 1 AS at_origin,
    e.is_last,
    e.stops,
    e.dwell_s / 60 AS dwell_min,
    (e.end_s - e.start_s) / 60 AS run_min,
    t.junctions,
    -- Booked headways, and how far the train's lateness eats into each.
    least(e.line_headway_s, $clear_line_s) / 60 AS line_headway_min,
    least(e.platform_headway_s, $clear_line_s) / 60 AS platform_headway_min,
    least(t.start_headway_s, $clear_line_s) / 60 AS start_headway_min,
    least(t.following_headway_s, $clear_line_s) / 60 AS following_headway_min,
    least(t.junction_headway_s, $clear_line_s) / 60 AS junction_headway_min,
    least(t.opposing_headway_s, $clear_line_s) / 60 AS opposing_headway_min,
    greatest(e.worse_late_s + $headway_s - e.line_headway_s, 0) / 60 AS line_overlap_min,
    greatest(e.worse_late_s + $headway_s - e.platform_headway_s, 0) / 60 AS platform_overlap_min,
    greatest(e.worse_late_s + $headway_s - t.start_headway_s, 0) / 60 AS start_overlap_min,
    greatest(e.worse_late_s + $headway_s - t.following_headway_s, 0) / 60 AS following_overlap_min,
    greatest(e.worse_late_s + $headway_s - t.second_headway_s, 0) / 60 AS second_overlap_min,
    greatest(e.worse_late_s + $headway_s - t.junction_headway_s, 0) / 60 AS junction_overlap_min,
    greatest(e.worse_late_s + $headway_s - t.opposing_headway_s, 0) / 60 AS opposing_overlap_min,
    -- The working that its stock forms at the edge's end.
    coalesce(w.confidence, 0) AS working_confidence,
    coalesce(w.couples, FALSE) AS couples,
    least(w.slack_s, $clear_line_s) / 60 AS slack_min,
    if(e.edges_on < 0, 0, greatest(e.end_late_s - w.slack_s, 0)) / 60 AS slack_overlap_min,
    if(e.edges_on < 0, 0, greatest(e.end_late_s - w.booked_s, 0)) / 60 AS booked_overlap_min,
    least(slack_overlap_min, carried_min) AS carried_overlap_min
FROM timed AS e
LEFT JOIN edge_tracks AS t ON e.train = t.train AND e.seq = t.seq
LEFT JOIN next_workings AS w ON e.train = w.train AND e.seq = w.seq
ORDER BY e.delay, e.seq
