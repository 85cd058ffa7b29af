-- Each end of each used link. A section carries on through a node if nearly all the traffic passes straight
-- from one link to another. Where a third link has a real share of it, the node is part of a junction.
WITH link_ends AS (
    SELECT
        link,
        traffic,
        unnest([start_node, end_node]) AS node,
        unnest([0, length_m]) AS offset_m,
        unnest([start_bearing_deg, end_bearing_deg]) AS bearing_deg,
        unnest([start_easting_m, end_easting_m]) AS easting_m,
        unnest([start_northing_m, end_northing_m]) AS northing_m
    FROM used_links
),

ranked AS (
    SELECT
        *,
        row_number() OVER busiest AS rank,
        first_value(link) OVER busiest AS main_link,
        first_value(traffic) OVER busiest AS main_traffic,
        nth_value(traffic, 2) OVER busiest AS second_traffic,
        coalesce(nth_value(traffic, 3) OVER busiest, 0) AS third_traffic,
        abs(abs(first_value(bearing_deg) OVER busiest - nth_value(bearing_deg, 2) OVER busiest) - 180)
            AS turn_deg
    FROM link_ends
    WINDOW busiest AS (
        PARTITION BY node ORDER BY traffic DESC, link ASC, offset_m ASC
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    )
)

SELECT
    link,
    node,
    offset_m,
    easting_m,
    northing_m,
    main_link,
    third_traffic >= $traffic_change * main_traffic AS junction,
    coalesce(
        rank <= 2
        AND NOT junction
        AND turn_deg < $sharpest_turn_deg
        AND second_traffic > (1 - $traffic_change) * main_traffic,
        FALSE
    ) AS carries_on
FROM ranked
ORDER BY link, offset_m
