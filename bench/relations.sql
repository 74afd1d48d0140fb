-- Fills Lamina's tables with 10,000 makers and 1,000,000 items. Item n belongs to maker n % 10,000, and two makers share
-- each city. "userN" owns the items of maker N and is its member. "partnerN" is a member of three makers.
INSERT INTO related.makers
  SELECT 'm' || n, 'tag', 0, jsonb_build_object('id', 'm' || n, 'name', 'Maker ' || n, 'city', 'city' || n / 2)
  FROM generate_series(0, 9999) n;
INSERT INTO related.members
  SELECT kind || n, 'tag', 0, jsonb_build_object('id', kind || n, 'maker', 'm' || n, 'user', kind || n / makers)
  FROM generate_series(0, 9999) n, (VALUES ('user', 1), ('partner', 3)) AS kinds (kind, makers);
INSERT INTO related.items
  SELECT key, 'tag', 0, jsonb_build_object('id', key, 'name', 'Item ' || n, 'shelf', n / 100, 'price', n % 1000 + 0.5,
    'active', true, 'owner', 'user' || n % 10000, 'maker', 'm' || n % 10000, 'created', '2024-01-01T00:00:00.000Z')
  FROM generate_series(0, 999999) n, lpad(n::text, 20, '0') key;

-- The hand-written server gets ordinary columns with the same indexes.
CREATE SCHEMA related_peers;
CREATE TABLE related_peers.makers (id text COLLATE "C" PRIMARY KEY, name text, city text COLLATE "C");
CREATE TABLE related_peers.items (LIKE peers.items);
INSERT INTO related_peers.makers SELECT id, document ->> 'name', document ->> 'city' FROM related.makers;
INSERT INTO related_peers.items SELECT t.id, t.tag, d.* FROM related.items t, jsonb_to_record(document)
  AS d (name text, shelf bigint, price float8, active boolean, owner text, maker text, created timestamptz) ORDER BY t.id;
ALTER TABLE related_peers.items ADD PRIMARY KEY (id);
CREATE INDEX ON related_peers.items (maker, id);
CREATE INDEX ON related_peers.makers (city, id);
VACUUM ANALYZE;
CHECKPOINT;
