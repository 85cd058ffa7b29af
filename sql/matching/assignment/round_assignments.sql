-- The runs that one round assigns to trains. A run goes to a train that is clearly its best, unless it
-- conflicts with a run that fits that train better. The loser is tried again in the next round.
WITH best AS (
    SELECT
        *,
        lead(score, 1, 0) OVER best_first AS next_score
    FROM open_candidates
    WINDOW best_first AS (PARTITION BY run ORDER BY score DESC, train_id ASC)
    QUALIFY row_number() OVER best_first = 1 AND score >= $margin * next_score
),

outscored AS (
    SELECT f.run
    FROM best AS f
    INNER JOIN run_conflicts AS x ON f.run = x.run AND f.train_id = x.train_id
    INNER JOIN best AS rival ON x.other_run = rival.run AND x.train_id = rival.train_id
    WHERE (rival.score, f.run) > (f.score, rival.run)
)

SELECT
    f.run,
    f.train_id,
    f.method,
    if(f.method = 'timetable', 0.9, 0.6) * f.score / (f.score + f.next_score) AS confidence
FROM best AS f
ANTI JOIN outscored AS b ON f.run = b.run
