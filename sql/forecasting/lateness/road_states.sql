-- How each road has been running, after each report on it: what the latest trains lost beyond the usual.
WITH moments AS (
    SELECT
        r.service_date,
        r.road,
        r.actual_s,
        max(least(greatest(r.change_s - e.usual_change_s, -$excess_gain_s), $excess_loss_s)) AS excess_s,
        max(r.late_s) AS late_s
    FROM reported_events AS r
    INNER JOIN usual_events AS e ON r.train = e.train AND r.event = e.event
    GROUP BY r.service_date, r.road, r.actual_s
)

SELECT
    *,
    least(excess_s, coalesce(lag(excess_s) OVER road_so_far, 0)) AS repeated_excess_s,
    round(avg(least(greatest(excess_s, -$lasting_gain_s), $lasting_loss_s)) OVER lately)::INTEGER
        AS lasting_excess_s
FROM moments
WINDOW
    road_so_far AS (PARTITION BY service_date, road ORDER BY actual_s),
    lately AS (road_so_far ROWS $lasting_trains PRECEDING)
