-- The pairs of runs, one of them unknown, that are one train. Either they share a headcode, and the later
-- could be reached from the earlier: over a hand-over, as another describer's repeat of it, or through an
-- outage. Or one takes over from the other at once, in one berth, and has a wrong description: it fills a gap
-- between two such runs, or is a short piece next to a known train.
WITH same_headcode AS MATERIALIZED (
    SELECT
        a.run AS earlier,
        b.run AS later,
        a.last_area,
        b.first_area,
        a.end_s,
        b.start_s,
        b.start_s - a.end_s AS gap_s,
        -- A known train's headcode nearby is likelier to be a description left behind than another train.
        a.unknown <> b.unknown AS one_known
    FROM whole_runs AS a
    INNER JOIN whole_runs AS b ON a.headcode = b.headcode AND (a.start_s, a.run) < (b.start_s, b.run)
    WHERE
        (a.unknown OR b.unknown) AND gap_s <= $longest_outage_s
        -- Two runs that move for long at the same time are two trains.
        AND (
            one_known OR least(a.end_s, b.end_s) - b.start_s
            <= if(a.last_area = b.first_area, $same_area_overlap_s, $overlap_s)
        )
),

places AS MATERIALIZED (
    SELECT
        r.run,
        s.time_s,
        p.easting_m,
        p.northing_m
    FROM chain_timings AS s
    INNER JOIN run_chains AS r ON s.chain = r.chain
    INNER JOIN stanox_points AS p ON s.stanox = p.stanox
    WHERE p.easting_m IS NOT NULL AND r.run IN (SELECT unnest([n.earlier, n.later]) FROM same_headcode AS n)
),

first_places AS (
    SELECT * FROM places
    QUALIFY row_number() OVER (PARTITION BY run ORDER BY time_s, easting_m, northing_m) = 1
),

-- From where the earlier was, at the nearest time, to the first place of the later.
distances AS (
    SELECT
        n.earlier,
        n.later,
        abs(a.time_s - b.time_s) AS apart_s,
        sqrt((a.easting_m - b.easting_m) ** 2 + (a.northing_m - b.northing_m) ** 2) AS apart_m
    FROM same_headcode AS n
    INNER JOIN first_places AS b ON n.later = b.run
    INNER JOIN places AS a ON n.earlier = a.run
    QUALIFY row_number() OVER (PARTITION BY n.earlier, n.later ORDER BY apart_s, apart_m) = 1
),

unseen AS (
    SELECT DISTINCT
        n.earlier,
        n.later
    FROM same_headcode AS n
    INNER JOIN feed_gaps AS g
        ON n.end_s >= epoch(g.start_time) - $hand_over_s AND n.start_s <= epoch(g.end_time) + $hand_over_s
    LEFT JOIN area_pairs AS p ON n.last_area = p.area_id AND g.area_id = p.other_area
    WHERE n.gap_s > $hand_over_s AND g.feed = 'td' AND coalesce(p.near, g.area_id = n.last_area, TRUE)
),

reachable AS (
    SELECT n.*
    FROM same_headcode AS n
    LEFT JOIN distances AS d ON n.earlier = d.earlier AND n.later = d.later
    LEFT JOIN area_pairs AS p ON n.last_area = p.area_id AND n.first_area = p.other_area
    LEFT JOIN unseen AS u ON n.earlier = u.earlier AND n.later = u.later
    WHERE
        (
            n.gap_s <= $hand_over_s OR u.later IS NOT NULL
            -- One describer can lose a description for longer, while the train moves on.
            OR (
                n.last_area = n.first_area
                AND (n.one_known OR (n.gap_s <= $longest_loss_s AND d.apart_m > $place_error_m))
            )
        )
        AND coalesce(
            d.apart_m <= $place_error_m + $top_speed_m_s * d.apart_s,
            p.near,
            n.last_area = n.first_area OR abs(n.gap_s) <= $same_area_overlap_s
        )
    QUALIFY row_number() OVER (PARTITION BY n.later ORDER BY greatest(n.gap_s, 0), n.earlier) = 1
),

take_overs AS (
    SELECT
        a.run AS earlier,
        b.run AS later,
        a.unknown AS earlier_unknown,
        b.unknown AS later_unknown,
        a.start_s,
        b.end_s,
        if(a.unknown, a.end_s - a.start_s, b.end_s - b.start_s) AS unknown_s
    FROM whole_runs AS a
    INNER JOIN whole_runs AS b ON a.last_area = b.first_area AND a.last_berth = b.first_berth
    WHERE (a.unknown OR b.unknown) AND b.start_s - a.end_s BETWEEN 0 AND $standing_s
)

SELECT
    earlier,
    later
FROM reachable
UNION ALL
SELECT
    t.earlier,
    t.later
FROM take_overs AS t
LEFT JOIN reachable AS behind ON t.later = behind.later AND t.start_s >= behind.end_s
LEFT JOIN reachable AS ahead ON t.earlier = ahead.earlier AND t.end_s <= ahead.start_s
WHERE
    coalesce(behind.later, ahead.later) IS NOT NULL
    OR (t.earlier_unknown <> t.later_unknown AND t.unknown_s <= $hand_over_s)
