BEGIN TRANSACTION;
CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, is_over, changed, name, created, input, reason, needs_whole, is_dry_run, page_width, page_height, area_left, area_top, area_right, area_bottom, journal_bytes, vertices, clipped, strokes, fills, drawn_mm, travel_mm, bounds_left, bounds_top, bounds_right, bounds_bottom, strokes_before, travel_mm_before, estimate_s_before, warnings);
INSERT INTO "jobs" VALUES(1,0,1797823152,'',1797823151,'done','',0,0,300.0,200.0,0.0,0.0,300.0,200.0,3459,210,0,18,0,7.1908318189055989932e+02,6.81311553416316257898e+01,20.0,20.0,7.7357445633007387185e+01,65.0,0,0.0,0.0,'');
CREATE TABLE parts (job, position, device, uri, is_machine, state, reason, files, warnings, cut_mm, estimate_s, remaining_s, done_mm, has_started, position_lost, wanted_pen, PRIMARY KEY (job, position)) WITHOUT ROWID;
INSERT INTO "parts" VALUES(1,0,'p','gcode:/port?boot-wait=0&firmware=grbl',1,'plotting','','','',0.0,3.95204648117794263848e+01,3.95204648117794263848e+01,0.0,1,0,0);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',1);
COMMIT;
PRAGMA user_version = 1;
