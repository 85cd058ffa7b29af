-- Which feeds each day has. A few VSTP schedules among many unplanned trains are no timetable.
SELECT
    t.service_date,
    bool_or(t.source = 'cif') OR avg((t.source = 'vstp')::INTEGER) > $vstp_share AS planned,
    bool_or(t.status NOT IN ('planned', 'as_required')) AS running,
    t.service_date IN (SELECT s.service_date FROM train_steps AS s) AS td,
    t.service_date IN (SELECT r.service_date FROM train_reports AS r) AS trust
FROM trains AS t
GROUP BY t.service_date
