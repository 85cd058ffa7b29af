-- Each event with what earlier days say of it. Each finer key is drawn toward the coarser one until it has
-- been seen often enough. At a place never seen, lateness is expected to stay as it is.
WITH known AS (
    SELECT
        d.service_date,
        h.event_key,
        sum(COLUMNS(h.* EXCLUDE (service_date, event_key)))
    FROM forecast_days AS d
    INNER JOIN earlier_event_sums AS h ON d.history_from <= h.service_date AND d.service_date > h.service_date
    WHERE d.service_date BETWEEN $first AND $last
    GROUP BY d.service_date, h.event_key
),

drawn AS (
    SELECT
        e.*,
        coalesce(p.passes, 0) AS place_passes,
        coalesce(s.passes, 0) AS service_passes,
        p.timed / p.passes AS timed_share,
        p.late_s / nullif(p.timed, 0) AS place_late_s,
        (coalesce(t.late_s, 0) + $prior_passes * place_late_s)
        / (coalesce(t.timed, 0) + $prior_passes) AS timing_late_s,
        (coalesce(s.late_s, 0) + $prior_passes * timing_late_s)
        / (coalesce(s.timed, 0) + $prior_passes) AS usual_late_s,
        coalesce(p.change_s / (p.passes + 1), 0) AS place_change_s,
        (coalesce(t.change_s, 0) + $prior_passes * place_change_s)
        / (coalesce(t.passes, 0) + $prior_passes) AS timing_change_s,
        (coalesce(s.change_s, 0) + $fine_prior_passes * timing_change_s)
        / (coalesce(s.passes, 0) + $fine_prior_passes) AS usual_change_s,
        (coalesce(p.late_change_s, 0) + $prior_passes * place_change_s)
        / (coalesce(p.late_passes, 0) + $prior_passes) AS place_gain_s,
        place_gain_s + timing_change_s - place_change_s AS prior_gain_s,
        (coalesce(t.late_change_s, 0) + $fine_prior_passes * prior_gain_s)
        / (coalesce(t.late_passes, 0) + $fine_prior_passes) AS timing_gain_s,
        (coalesce(s.late_change_s, 0) + $finest_prior_passes * timing_gain_s)
        / (coalesce(s.late_passes, 0) + $finest_prior_passes) AS late_change_s
    FROM booked_events AS e
    LEFT JOIN known AS p ON e.service_date = p.service_date AND e.place = p.event_key
    LEFT JOIN known AS t ON e.service_date = t.service_date AND e.timing = t.event_key
    LEFT JOIN known AS s ON e.service_date = s.service_date AND e.service = s.event_key
)

-- Whole numbers, since their sums do not depend on the order of adding.
SELECT
    * EXCLUDE (place_change_s, place_gain_s, prior_gain_s, timing_gain_s) REPLACE (
        round(timing_change_s)::INTEGER AS timing_change_s,
        round(usual_change_s)::INTEGER AS usual_change_s,
        round(late_change_s)::INTEGER AS late_change_s
    ),
    min(if(timed_share > $usually_timed_share, planned_s, NULL)) OVER (
        PARTITION BY train ORDER BY event ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING
    ) AS next_due_s
FROM drawn
