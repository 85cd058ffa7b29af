-- One file's TRUST messages with true times.
-- In October one hour is read twice. A reading is the second time round if that is nearer to the header.
WITH summers AS (
    SELECT
        g.*,
        if(g.as_sent AND trust_clock.is_local, $summer_ms, 0) AS ahead_ms,
        s.starts_ms + $summer_ms AS first_reading_ms,
        s.ends_ms + if(g.sent_ms > g.body_ms - $summer_ms // 2, 0, $summer_ms) AS last_reading_ms
    FROM trust_gathered AS g
    INNER JOIN summer_times AS s ON year(epoch_ms(coalesce(g.body_ms, g.sent_ms))) = s.year
    CROSS JOIN trust_clock
)

SELECT
    * EXCLUDE (  -- noqa: AM04
        member, body_ms, planned_ms, prompt_ms, as_sent,
        ahead_ms, first_reading_ms, last_reading_ms
    ),
    coalesce(body_ms, sent_ms) AS reading_ms,
    coalesce(
        body_ms - if(body_ms >= first_reading_ms AND body_ms < last_reading_ms, ahead_ms, 0), sent_ms
    ) AS time_ms,
    planned_ms
    - if(planned_ms >= first_reading_ms AND planned_ms < last_reading_ms, ahead_ms, 0) AS planned_ms
FROM summers
