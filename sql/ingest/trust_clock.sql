-- Whether one file's TRUST body times are UK clock readings dressed as UTC, which is how the feed sends them.
-- Some archives have put that right, so the file's summer messages vote by setting body against header.
-- With no evidence, the bodies are taken to be as the feed sends them.
SELECT
    count(*) FILTER (
        g.prompt_ms BETWEEN g.sent_ms + $summer_ms - $sending_ms AND g.sent_ms + $summer_ms + $sending_ms
    )
    >= count(*) FILTER (g.prompt_ms BETWEEN g.sent_ms - $sending_ms AND g.sent_ms + $sending_ms)
        AS is_local
FROM trust_gathered AS g
INNER JOIN summer_times AS s ON year(epoch_ms(coalesce(g.body_ms, g.sent_ms))) = s.year
WHERE g.as_sent AND g.sent_ms >= s.starts_ms AND g.sent_ms < s.ends_ms
