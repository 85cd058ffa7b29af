-- Each incident with its place in words. One that is not on the track model goes by its timing point.
SELECT
    i.*,
    coalesce('At ' || p.within, p.behind || ' to ' || p.ahead, 'At or after ' || coalesce(n.name, i.tiploc))
        AS place,
    if(i.evidence = 'td', w.line, NULL) AS line,  -- only TD sees which track a train was on
    w.elr,
    w.mileage,
    nullif(concat_ws(', ', place, if(i.evidence = 'td', w.line, NULL), w.elr_and_mileage), '') AS name
FROM found_incidents AS i
LEFT JOIN track_pieces AS p ON i.incident_id = p.owner
LEFT JOIN whereabouts AS w ON i.incident_id = w.owner
LEFT JOIN place_names AS n ON i.tiploc = n.tiploc
