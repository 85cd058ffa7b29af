-- The chains that TRUST confirms. That takes a movement of a train with that headcode, at the place and time
-- that SMART gives for one of the steps. Each report goes to its nearest step, and each chain to its
-- majority.
WITH reports AS (
    SELECT
        r.rowid AS report,
        r.train,
        hash(h.headcode, r.stanox) AS headcode_there,
        r.departs,
        r.time_s
    FROM recent_reports AS r
    INNER JOIN train_headcodes AS h ON r.train = h.train
    WHERE h.headcode IS NOT NULL AND r.stanox IS NOT NULL
),

ties AS (
    SELECT
        any_value(r.train) AS train,
        arg_min(
            s.chain,
            abs(s.time_s - r.time_s) + if(s.departs = r.departs, 0, $report_window_s) + s.chain / 1e9
        ) AS chain
    FROM reports AS r
    INNER JOIN chain_timings AS s ON r.headcode_there = s.headcode_there
    WHERE abs(s.time_s - r.time_s) <= $report_window_s
    GROUP BY r.report
),

votes AS (
    SELECT
        chain,
        train,
        count(*) AS votes,
        sum(count(*)) OVER (PARTITION BY chain) AS all_votes
    FROM ties
    GROUP BY chain, train
)

SELECT
    v.chain,
    t.train_id,
    v.votes / (v.all_votes + 0.1) AS confidence
FROM votes AS v
INNER JOIN known_trains AS t ON v.train = t.train
WHERE v.votes * 2 > v.all_votes
