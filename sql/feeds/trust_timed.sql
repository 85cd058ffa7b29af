-- One file's TRUST messages with true times. The feed sends body times as UK clock readings dressed as UTC.
-- Some archives have put that right, so the file's summer messages vote by setting body against header.
-- With no evidence, the bodies are taken to be as the feed sends them.
WITH dated AS (
    SELECT
        g.*,
        s.starts_ms,
        s.ends_ms
    FROM trust_gathered AS g
    INNER JOIN summer_times AS s ON year(epoch_ms(coalesce(g.body_ms, g.sent_ms))) = s.year
),

vote AS (
    SELECT
        count(*) FILTER (witness_ms BETWEEN sent_ms + 2400000 AND sent_ms + 4800000)
        >= count(*) FILTER (witness_ms BETWEEN sent_ms - 1200000 AND sent_ms + 1200000) AS is_local
    FROM dated
    WHERE as_sent AND sent_ms >= starts_ms AND sent_ms < ends_ms
),

-- In October one hour is read twice. A reading is the second time round if that is nearer to the header.
summers AS (
    SELECT
        dated.*,
        if(dated.as_sent AND vote.is_local, 3600000, 0) AS ahead_ms,
        dated.starts_ms + 3600000 AS first_reading_ms,
        dated.ends_ms + if(dated.sent_ms > dated.body_ms - 1800000, 0, 3600000) AS last_reading_ms
    FROM dated
    CROSS JOIN vote
)

SELECT
    * EXCLUDE (  -- noqa: AM04
        member, body_ms, planned_ms, witness_ms, as_sent,
        starts_ms, ends_ms, ahead_ms, first_reading_ms, last_reading_ms
    ),
    coalesce(
        body_ms - if(body_ms >= first_reading_ms AND body_ms < last_reading_ms, ahead_ms, 0), sent_ms
    ) AS time_ms,
    planned_ms
    - if(planned_ms >= first_reading_ms AND planned_ms < last_reading_ms, ahead_ms, 0) AS planned_ms
FROM summers
