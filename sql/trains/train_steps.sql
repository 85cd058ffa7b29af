-- Steps numbered within their trains. As a view of `sorted_steps` it keeps that table's order.
SELECT
    *,
    rowid - rows_before + 1 AS seq,
    concat(service_date, '/', run) AS run_id
FROM sorted_steps
