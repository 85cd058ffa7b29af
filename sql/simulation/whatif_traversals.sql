-- The links that each plan's trains enter late.
SELECT * FROM late_passings
WHERE NOT at_signal
ORDER BY plan_number, train, seq
