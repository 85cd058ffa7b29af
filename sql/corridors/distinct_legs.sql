-- Each distinct leg, and the pass of middling length that stands for it. A pass that the track model gives no
-- way for has no length: it is counted, but cannot be drawn.
WITH middling AS (
    SELECT
        from_place,
        to_place,
        count(*) AS passes,
        quantile_disc((to_m - from_m, train, actual, from_m, to_m), 0.5) AS pass
    FROM place_to_place
    WHERE to_m > from_m + 1
    GROUP BY from_place, to_place
)

SELECT
    from_place,
    to_place,
    pass[2] AS train,
    pass[3] AS actual,
    pass[4] AS from_m,
    pass[5] AS to_m,
    passes
FROM middling
