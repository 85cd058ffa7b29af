-- The trains with its headcode that each run without a TRUST report could be. Each is scored by the timing
-- points that the run passed at about their times, and a little by how well its start and end suit the
-- train's. A train is no candidate if it was far away, or if TRUST has it at those places at quite other
-- times.
WITH runs AS (
    SELECT
        run,
        headcode,
        min(start_s) AS start_s,
        max(end_s) AS end_s
    FROM run_chains
    WHERE train_id IS NULL
    GROUP BY run, headcode
),

timely AS (
    SELECT
        r.run,
        t.train_id,
        t.uncalled,
        t.started,
        r.start_s - t.start_s AS start_late_s,
        r.end_s - t.end_s AS end_late_s,
        greatest(t.start_s - r.end_s, 0) AS before_s,
        if(t.open_ended, 0, greatest(r.start_s - t.end_s, 0)) AS after_s
    FROM runs AS r
    INNER JOIN train_spans AS t ON r.headcode = t.headcode
    WHERE
        r.end_s >= t.start_s - $earliest_s
        AND r.start_s <= t.end_s + if(t.finished, $standing_s, $latest_s)
),

run_timings AS (
    SELECT
        r.run,
        s.stanox,
        s.time_s
    FROM chain_timings AS s
    INNER JOIN run_chains AS r ON s.chain = r.chain
    WHERE r.train_id IS NULL
),

-- Materialised so that the planner cannot pair every timing with every train at its place.
candidate_timings AS MATERIALIZED (
    SELECT
        s.*,
        c.train_id
    FROM timely AS c
    INNER JOIN run_timings AS s ON c.run = s.run
),

-- Trains are often late and seldom early, but a time that TRUST reported leaves little room either way.
passed AS (
    SELECT
        s.run,
        s.train_id,
        max(exp(
            -greatest(p.arrival_s - s.time_s, 0) / $early_scale_s
            - greatest(s.time_s - p.departure_s, 0) / if(p.reported, $early_scale_s, $late_scale_s)
        )) AS place_fit,
        bool_and(p.reported) AS reported
    FROM candidate_timings AS s
    INNER JOIN expected_places AS p ON hash(s.train_id) = p.train AND s.stanox = p.stanox
    GROUP BY s.run, s.train_id, s.stanox
),

fits AS (
    SELECT
        run,
        train_id,
        sum(place_fit::DECIMAL(12, 9))::DOUBLE AS fit,
        bool_and(reported AND place_fit < $least_fit) AS contradicted
    FROM passed
    GROUP BY run, train_id
),

area_places AS (
    SELECT DISTINCT
        area_id,
        stanox
    FROM smart_steps
),

-- A run that passed no SMART place is somewhere among the places of its describers.
run_places AS (
    SELECT
        run,
        stanox
    FROM run_timings
    UNION
    SELECT
        r.run,
        a.stanox
    FROM run_chains AS r
    ANTI JOIN run_timings AS s ON r.run = s.run
    INNER JOIN area_places AS a ON r.area_id = a.area_id
    WHERE r.train_id IS NULL
),

boxes AS (
    SELECT
        w.run,
        min(p.easting_m) AS west_m,
        max(p.easting_m) AS east_m,
        min(p.northing_m) AS south_m,
        max(p.northing_m) AS north_m
    FROM run_places AS w
    INNER JOIN stanox_points AS p ON w.stanox = p.stanox
    WHERE p.easting_m IS NOT NULL
    GROUP BY w.run
),

distant AS (
    SELECT
        c.run,
        c.train_id
    FROM timely AS c
    ANTI JOIN fits AS f ON c.run = f.run AND c.train_id = f.train_id
    INNER JOIN boxes AS b ON c.run = b.run
    INNER JOIN expected_places AS e ON hash(c.train_id) = e.train
    INNER JOIN stanox_points AS p ON e.stanox = p.stanox
    GROUP BY c.run, c.train_id
    HAVING min(greatest(
        b.west_m - p.easting_m, p.easting_m - b.east_m, b.south_m - p.northing_m, p.northing_m - b.north_m
    )) > $off_route_m
)

SELECT
    c.run,
    c.train_id,
    if(f.fit IS NULL, 'headcode', 'timetable') AS method,
    if(c.uncalled, $uncalled_weight, 1) * (
        coalesce(f.fit, 0)
        + $overlap_weight * exp(-c.before_s / $early_scale_s - c.after_s / $late_scale_s)
        + $ends_weight
        * exp(-abs(c.start_late_s) / if(c.start_late_s < 0 OR c.started, $early_scale_s, $late_scale_s))
        * exp(-abs(c.end_late_s - c.start_late_s) / $late_scale_s)
    ) AS score
FROM timely AS c
LEFT JOIN fits AS f ON c.run = f.run AND c.train_id = f.train_id
ANTI JOIN distant AS d ON c.run = d.run AND c.train_id = d.train_id
WHERE f.contradicted IS NOT TRUE
