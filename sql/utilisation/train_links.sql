-- Each train's planned and actual use of each link, so that one that passes twice counts once. Lengths are
-- summed as whole decimetres, which gives the same total in any order.
WITH passes AS (
    SELECT
        f.train,
        links.link::INTEGER AS link,
        t.kind = 'actual' AS actual,
        t.direction,
        t.entry_time,
        t.observed,
        (epoch_ms(t.exit_time) - epoch_ms(t.entry_time)) // 1000 AS occupied_s,
        (10 * t.length_m)::INTEGER AS length_dm
    FROM traversals AS t
    INNER JOIN train_outcomes AS f ON t.train_id = f.train_id
    INNER JOIN links ON t.link_id = links.link_id
    WHERE NOT t.coupled
)

SELECT
    train,
    link,
    min(if(actual, NULL, entry_time)) AS planned_entry,
    min(if(actual, entry_time, NULL)) AS actual_entry,
    bool_or(NOT actual AND direction = 1) AS planned_along,
    bool_or(NOT actual AND direction = -1) AS planned_against,
    bool_or(actual AND direction = 1) AS actual_along,
    bool_or(actual AND direction = -1) AS actual_against,
    bool_or(actual AND observed) AS observed,
    sum(if(actual, 0, occupied_s))::INTEGER AS planned_s,
    sum(if(actual, occupied_s, 0))::INTEGER AS actual_s,
    sum(if(actual, 0, length_dm))::INTEGER AS planned_dm,
    sum(if(actual, length_dm, 0))::INTEGER AS actual_dm
FROM passes
GROUP BY train, link
