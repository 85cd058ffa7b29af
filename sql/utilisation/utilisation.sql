-- Trains on each link. Every planned train that did not pass has one cause, so the causes and the extra
-- trains add up to the difference. What is actual is unknown where no feed watched, what is planned on a day
-- with no timetable, and cancellations on one with no TRUST.
WITH caused AS (
    SELECT
        t.*,
        CASE
            WHEN t.planned_entry IS NULL THEN 'extra'
            WHEN t.actual_entry IS NOT NULL THEN NULL
            WHEN f.status IN ('cancelled', 'as_required') THEN f.status
            WHEN
                f.status = 'part_cancelled'
                AND (f.resumes OR t.planned_entry NOT BETWEEN f.runs_from AND f.runs_until)
                THEN 'cancelled'
            WHEN f.status IN ('ran', 'part_cancelled') THEN 'diverted'
            ELSE 'no_report'
        END AS cause
    FROM train_links AS t
    INNER JOIN train_outcomes AS f ON t.train = f.train
),

planned AS (
    SELECT
        link,
        count(planned_entry) AS planned_trains,
        countif(planned_along) AS planned_along_trains,
        countif(planned_against) AS planned_against_trains,
        round(sum(planned_s) / 60, 2) AS planned_occupied_min
    FROM train_links
    WHERE $has_plan
    GROUP BY link
),

actual AS (
    SELECT
        link,
        count(actual_entry) AS actual_trains,
        countif(actual_along) AS actual_along_trains,
        countif(actual_against) AS actual_against_trains,
        round(sum(actual_s) / 60, 2) AS actual_occupied_min,
        round(countif(observed) / nullif(actual_trains, 0), 3) AS observed_share
    FROM train_links
    WHERE link NOT IN (SELECT u.link FROM unwatched_links AS u)
    GROUP BY link
),

causes AS (
    SELECT
        link,
        if($has_trust, count(*) FILTER (cause = 'cancelled'), NULL) AS cancelled_trains,
        count(*) FILTER (cause = 'as_required') AS as_required_trains,
        count(*) FILTER (cause = 'no_report') AS no_report_trains,
        count(*) FILTER (cause = 'diverted') AS diverted_trains,
        count(*) FILTER (cause = 'extra') AS extra_trains
    FROM caused
    WHERE $has_plan
    GROUP BY link
)

SELECT
    t.link_id,
    t.length_m,
    p.* EXCLUDE (link),
    a.* EXCLUDE (link),
    c.* EXCLUDE (link),
    a.actual_trains - p.planned_trains AS difference_trains,
    round(p.planned_trains / nullif(max(p.planned_trains) OVER (), 0), 4) AS planned_normalised,
    round(a.actual_trains / nullif(max(a.actual_trains) OVER (), 0), 4) AS actual_normalised,
    coalesce(g.gap_min, 0) AS feed_gap_min,
    g.gap_min IS NOT NULL OR a.link IS NULL AS feed_gap,
    t.geometry
FROM planned AS p
FULL JOIN actual AS a ON p.link = a.link
INNER JOIN links ON coalesce(p.link, a.link) = links.link
INNER JOIN track_links AS t ON links.link_id = t.link_id
LEFT JOIN causes AS c ON a.link = c.link
LEFT JOIN link_gaps AS g ON links.link = g.link
