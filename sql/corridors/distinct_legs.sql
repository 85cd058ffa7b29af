-- Each distinct leg, and the pass of middling length that stands for it. A pass that the track model gives no
-- way for has no length: it is counted, but cannot be drawn.
SELECT
    from_place,
    to_place,
    count(*) AS passes,
    unnest(  -- noqa: AL03
        quantile_disc(struct_pack(leg_m := to_m - from_m, train, actual, from_m, to_m), 0.5)
    )
FROM place_to_place
WHERE to_m > from_m + 1
GROUP BY from_place, to_place
