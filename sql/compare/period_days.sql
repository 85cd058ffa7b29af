-- The days of the two periods, weighted so that a sum over them is a period's daily mean. Planned figures are
-- averaged only over the days that have a timetable, and actual ones over those that have running data.
WITH marked AS (
    SELECT
        service_date,
        list_contains($before::DATE[], service_date) AS earlier,
        list_contains($after::DATE[], service_date) AS later,
        bool_or(source <> 'unplanned')::INTEGER AS timetabled,
        bool_or(status NOT IN ('planned', 'as_required'))::INTEGER AS running
    FROM trains
    GROUP BY service_date
)

SELECT
    service_date,
    running,
    if(earlier, timetabled / nullif(sum(timetabled) FILTER (earlier) OVER (), 0), NULL) AS planned_before,
    if(later, timetabled / nullif(sum(timetabled) FILTER (later) OVER (), 0), NULL) AS planned_after,
    if(earlier, running / nullif(sum(running) FILTER (earlier) OVER (), 0), NULL) AS actual_before,
    if(later, running / nullif(sum(running) FILTER (later) OVER (), 0), NULL) AS actual_after
FROM marked
