-- Whether the day has a timetable, any running data, and TRUST in particular.
SELECT
    count(*) FILTER (source <> 'unplanned') > 0 AS has_plan,
    count(*) FILTER (status NOT IN ('planned', 'as_required')) > 0 AS has_running,
    count(*) FILTER (trust_id IS NOT NULL OR status LIKE '%cancelled') > 0 AS has_trust
FROM trains
