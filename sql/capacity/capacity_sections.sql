-- Each section with its id and name. The id is that of its first link, and a link with a junction at each end
-- can be the first of both.
SELECT
    s.*,
    concat(
        upper(s.section_type[1]),
        s.link_ids[1],
        '-' || nullif(row_number() OVER (PARTITION BY s.section_type, s.link_ids[1] ORDER BY s.section), 1)
    ) AS section_id,
    CASE
        WHEN s.section_type = 'line'
            THEN if(s.from_name = s.to_name, 'At ' || s.from_name, s.from_name || ' to ' || s.to_name)
        WHEN s.from_name <> s.to_name THEN 'Points between ' || s.from_name || ' and ' || s.to_name
        WHEN s.from_name ILIKE '%junction' THEN s.from_name
        ELSE 'Points at ' || s.from_name
    END AS place,
    if(s.section_type = 'line', w.line, NULL) AS line,
    w.elr,
    w.mileage,
    nullif(concat_ws(', ', place, if(s.section_type = 'line', w.line, NULL), w.elr_and_mileage), '') AS name
FROM described_sections AS s
INNER JOIN whereabouts AS w ON s.section = w.owner
