-- Each link's line, with its mileage in words.
SELECT
    n.*,
    w.elr,
    w.mileage
FROM link_lines AS n
INNER JOIN whereabouts AS w ON n.link_id = w.owner
