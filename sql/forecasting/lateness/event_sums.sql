-- Each day's sums under each of an event's three keys. Changes are clipped, so that one failure does not
-- become the usual. An unreported event changes nothing, so that means add up along a run.
WITH passed AS (
    SELECT
        e.service_date,
        unnest([e.place, e.timing, e.service]) AS event_key,
        if(e.late_s IS NULL, NULL, least(greatest(e.late_s, -$usual_early_s), $usual_late_s)) AS late_s,
        least(greatest(coalesce(r.change_s, 0), -$usual_gain_s), $usual_loss_s) AS change_s,
        r.was_late_s >= $late_train_s AS was_late
    FROM booked_events AS e
    LEFT JOIN reported_events AS r ON e.train = r.train AND e.event = r.event
    QUALIFY
        e.event BETWEEN min(r.event) OVER (PARTITION BY e.train) AND max(r.event) OVER (PARTITION BY e.train)
        -- What follows midnight may be in the future of the next day's first trains.
        AND (r.actual_s IS NULL OR r.actual_s < e.next_midnight_s)
)

SELECT
    service_date,
    event_key,
    count(*) AS passes,
    count(late_s) AS timed,
    coalesce(sum(late_s), 0)::BIGINT AS late_s,
    sum(change_s)::BIGINT AS change_s,
    count(*) FILTER (was_late) AS late_passes,
    coalesce(sum(change_s) FILTER (was_late), 0)::BIGINT AS late_change_s
FROM passed
GROUP BY service_date, event_key
