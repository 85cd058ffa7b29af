-- For each hold that no step shows, the one train that the order and times say was in its way, if any was.
-- `certain` says that it was already ahead where the hold began.
WITH related AS (
    SELECT
        e.*,
        e.same_way_in AND NOT e.other_line_in AS led_in,
        e.same_way_out AND NOT e.other_line_out AS led_out,
        CASE
            WHEN led_in OR led_out THEN 'train_ahead'
            WHEN e.leaves AND s.against_m >= $plain_line_m THEN 'single_line'
            WHEN s.along_m >= $plain_line_m AND NOT e.other_line_out THEN 'train_ahead'
            WHEN e.same_platform AND e.kind = 'running' THEN 'platform_occupied'
            WHEN s.hold IS NOT NULL THEN 'conflicting_move'
        END AS method
    FROM encounters AS e
    LEFT JOIN shared_track AS s ON e.hold = s.hold AND e.by_train = s.by_train
),

timed AS (
    SELECT
        *,
        method = 'train_ahead' AND coalesce(after_at_start_s <= 0, FALSE) AS certain,
        CASE
            WHEN certain THEN due_s
            -- Neither may enter a single line unless it can be through before the other.
            WHEN method = 'single_line' THEN in_s - 2 * leg_s - $headway_s
            WHEN method = 'conflicting_move' THEN in_s - $setting_s
            ELSE in_s - $headway_s
        END AS start_s,
        CASE
            WHEN method = 'single_line' THEN in_s
            WHEN method = 'conflicting_move' THEN out_s - $rounding_s  -- points are soon cleared
            -- Where signals are far apart, the line is not clear until the train ahead has gone a long way.
            WHEN leaves AND led_out AND exit_s <= least(by_next_s + $rounding_s, out_s + $long_section_s)
                THEN greatest(out_s, exit_s - $headway_s)
            ELSE out_s
        END AS clear_s,
        -- Within one minute, the order is that at the timing points on either side.
        CASE
            WHEN method = 'single_line' THEN TRUE
            WHEN led_in AND after_at_start_s > 0 THEN FALSE  -- it overtook, so it was on another line
            WHEN out_s <> exit_s THEN out_s < exit_s
            WHEN leaves AND same_way_out AND by_next_s > next_s THEN FALSE
            ELSE coalesce(after_at_start_s < 0, NOT leaves OR by_next_s < next_s)
        END AS went_first
    FROM related
    WHERE method IS NOT NULL
)

-- A train that came along when this one was already overdue is not why it was.
SELECT
    hold,
    by_train,
    method,
    certain,
    start_s,
    clear_s
FROM timed
WHERE
    went_first AND start_s <= due_s + $rounding_s AND clear_s + $headway_s > due_s
    AND (certain OR exit_s - clear_s <= $headway_s)
QUALIFY row_number() OVER (
    PARTITION BY hold
    ORDER BY method = 'conflicting_move' ASC, out_s DESC, certain DESC, by_train ASC, by_seq ASC
) = 1
