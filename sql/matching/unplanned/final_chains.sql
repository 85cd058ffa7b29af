-- Each chain with its train, including the trains that only TD knows. Those are joined runs that are all
-- unknown, and more than one step and its repeats. Each is named after its first chain. Two days match a
-- train that is moving at 22:00, and only one may see its start, so that one is named after its chain at the
-- time.
WITH grouped AS (
    SELECT
        s.*,
        g.journey,
        r.unknown
    FROM run_chains AS s
    INNER JOIN whole_runs AS r ON s.run = r.run
    INNER JOIN run_journeys AS g ON s.run = g.run
),

journeys AS (
    SELECT
        journey,
        min(start_s) AS first_s,
        max(end_s) AS last_s,
        CASE
            WHEN epoch($decide_start) BETWEEN first_s AND last_s THEN epoch($decide_start)
            WHEN epoch($decide_end) BETWEEN first_s AND last_s THEN epoch($decide_end)
            ELSE first_s
        END AS named_s,
        $day - (first_s < epoch($day_start))::INTEGER AS train_date
    FROM grouped
    GROUP BY journey
    HAVING bool_and(unknown) AND last_s - first_s > $echo_s
),

named AS (
    SELECT
        j.journey,
        j.train_date,
        -- The longer that it was followed, the surer.
        0.3 + 0.6 * least((j.last_s - j.first_s) / $hand_over_s, 1) AS confidence,
        concat(
            s.headcode, '_', s.area_id,
            strftime(to_timestamp(s.start_s) AT TIME ZONE 'Europe/London', '%H%M%S'),
            strftime(j.train_date, '-%Y%m%d')
        ) AS train_id
    FROM journeys AS j
    INNER JOIN grouped AS s ON j.journey = s.journey AND j.named_s <= s.end_s
    QUALIFY row_number() OVER (PARTITION BY j.journey ORDER BY s.chain_rank) = 1
)

SELECT
    s.* REPLACE (
        coalesce(s.train_id, n.train_id) AS train_id,
        if(n.train_id IS NULL, s.method, 'unplanned') AS method,
        coalesce(s.confidence, n.confidence) AS confidence
    ),
    coalesce(t.train_date, n.train_date) AS train_date
FROM assigned_chains AS s
LEFT JOIN known_trains AS t ON s.train_id = t.train_id
LEFT JOIN run_journeys AS g ON s.run = g.run
LEFT JOIN named AS n ON g.journey = n.journey
