-- Each loss with the one at the start of its chain. A wait with no parent starts a chain of its own.
WITH RECURSIVE chained AS (
    SELECT
        l.loss,
        l.loss AS root,
        (l.by_train IS NOT NULL)::INTEGER AS depth
    FROM losses AS l
    ANTI JOIN loss_parents AS p ON l.loss = p.loss
    UNION ALL
    SELECT
        p.loss,
        c.root,
        c.depth + 1 AS depth
    FROM chained AS c
    INNER JOIN loss_parents AS p ON c.loss = p.parent
)

SELECT
    l.*,
    c.root,
    c.depth
FROM losses AS l
INNER JOIN chained AS c ON l.loss = c.loss
