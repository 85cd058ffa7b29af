-- The corridors, numbered, each with the piece of leg that most trains run, which gives it its shape.
SELECT
    c.*,
    dense_rank() OVER (ORDER BY c.start_place, c.end_place) AS owner
FROM leg_cuts AS c
INNER JOIN distinct_legs AS g ON c.from_place = g.from_place AND c.to_place = g.to_place
QUALIFY row_number() OVER (
    PARTITION BY c.start_place, c.end_place ORDER BY g.passes DESC, c.from_place ASC, c.to_place ASC
) = 1
