-- The waits of one train on another. Confidence ranks the evidence; it is not a measured probability.
SELECT
    *,
    lost_s AS delay_s,
    CASE
        WHEN method = 'association' OR (method = 'berth_ahead' AND certain) THEN 0.9
        WHEN method IN ('conflicting_route', 'station') THEN 0.5
        WHEN method = 'conflicting_move' THEN 0.4
        WHEN evidence = 'trust' AND NOT certain THEN 0.6
        ELSE 0.7
    END AS confidence
FROM traced_losses
WHERE by_train IS NOT NULL
