-- Each matched step under the leg in which it was made, with how far through the leg's running time. A single
-- lost step is put back when other trains made it, so that the loss is not learned as a route.
WITH matched AS (
    SELECT
        train_id,
        seq,
        area_id,
        from_berth,
        to_berth,
        epoch(time) AS time_s,
        lag(area_id) OVER run AS last_area_id,
        lag(to_berth) OVER run AS last_berth,
        lag(epoch(time)) OVER run AS last_time_s
    FROM train_steps
    WHERE train_id IS NOT NULL
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
),

mended AS (
    SELECT
        train_id,
        2 * seq AS seq,
        area_id,
        from_berth,
        to_berth,
        time_s
    FROM matched
    UNION ALL
    SELECT
        m.train_id,
        2 * m.seq - 1 AS seq,
        m.area_id,
        m.last_berth AS from_berth,
        m.from_berth AS to_berth,
        (m.last_time_s + m.time_s) / 2 AS time_s
    FROM matched AS m
    SEMI JOIN train_steps AS t ON m.area_id = t.area_id AND m.last_berth = t.from_berth AND m.from_berth = t.to_berth
    WHERE m.area_id = m.last_area_id AND m.last_berth != m.from_berth
)

SELECT
    m.*,
    w.seq AS leg,
    least(greatest((m.time_s - w.departure_s) / greatest(w.arrival_s - w.departure_s, 1), 0), 1) AS progress
FROM mended AS m
ASOF JOIN leg_windows AS w ON m.train_id = w.train_id AND m.time_s >= w.opens_s
