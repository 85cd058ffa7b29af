-- Trains on each link by day and operator.
SELECT
    service_date,
    link_id,
    operator,
    sum(planned_trains)::INTEGER AS planned_trains,
    sum(actual_trains)::INTEGER AS actual_trains,
    sum(planned_km) AS planned_km,
    sum(actual_km) AS actual_km
FROM link_use
GROUP BY service_date, link_id, operator
