-- Sections are named after their first link. A link with a junction at each end can be the first of both.
SELECT
    *,
    concat(
        upper(section_type[1]),
        link_ids[1],
        '-' || nullif(row_number() OVER (PARTITION BY section_type, link_ids[1] ORDER BY section), 1)
    ) AS section_id
FROM described_sections
