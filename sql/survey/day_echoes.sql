-- How often on one date two describers reported a train leaving like-numbered berths at the same moment.
WITH reports AS (
    SELECT
        m.move,
        lag(m.move) OVER alike AS other_move
    FROM sliced_messages AS m
    INNER JOIN day_moves AS k ON m.move = k.move
    WHERE k.ending IS NOT NULL
    WINDOW alike AS (PARTITION BY hash(m.description, k.ending) ORDER BY m.time_ms, m.move)
    QUALIFY m.time_ms - lag(m.time_ms) OVER alike <= 1000 * $echo_s
)

SELECT
    own.area_id,
    own.from_berth AS berth,
    other.area_id AS other_area_id,
    other.from_berth AS other_berth,
    count(*) AS echoes
FROM reports AS r
INNER JOIN day_moves AS own ON r.move = own.move
INNER JOIN day_moves AS other ON r.other_move = other.move
WHERE own.area_id != other.area_id
GROUP BY own.area_id, own.from_berth, other.area_id, other.from_berth
