-- The trains that each run without a TRUST report could be, by its headcode or by a change of description.
SELECT * FROM headcode_candidates
UNION ALL
SELECT * FROM redescriptions
