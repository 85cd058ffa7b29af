-- One round of settling claims: a run goes to a train that is clearly its best, unless a run with a better
-- claim on that train is moving at the same time. The loser is judged again in the next round.
WITH ranked AS (
    SELECT
        *,
        lead(score, 1, 0) OVER best_first AS next_score
    FROM open_claims
    WINDOW best_first AS (PARTITION BY run ORDER BY score DESC, train_id)
    QUALIFY row_number() OVER best_first = 1
),

favourites AS (
    SELECT
        r.run,
        r.train_id,
        r.method,
        r.score,
        r.next_score,
        min(s.start_s) AS start_s,
        max(s.end_s) AS end_s,
        sum(s.steps) AS steps
    FROM ranked AS r
    INNER JOIN run_stints AS s ON r.run = s.run
    WHERE r.score >= $margin * r.next_score
    GROUP BY r.run, r.train_id, r.method, r.score, r.next_score
)

SELECT
    f.run,
    f.train_id,
    f.method,
    if(f.method = 'timetable', 0.9, 0.6) * f.score / (f.score + f.next_score) AS confidence
FROM favourites AS f
ANTI JOIN favourites AS rival
    ON
        f.train_id = rival.train_id
        AND (rival.score, rival.steps, f.run) > (f.score, f.steps, rival.run)
        AND least(f.end_s - rival.start_s, rival.end_s - f.start_s) > $same_area_overlap_s
