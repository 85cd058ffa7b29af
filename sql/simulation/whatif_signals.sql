-- The signals that each plan's trains pass late.
SELECT * FROM late_passings
WHERE at_signal
ORDER BY plan_number, train, seq
