-- For trains plainly held by the one in front, the time from its leaving the berth to their entering it.
SELECT h.signal_s - max(o.clear_s) AS restart_s
FROM holds AS h
INNER JOIN berths_ahead AS o ON h.hold = o.hold
WHERE h.kind = 'running' AND o.certain AND o.clear_s BETWEEN h.due_s + $plainly_held_s AND h.signal_s
GROUP BY h.hold, h.signal_s
