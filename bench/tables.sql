-- The peers' tables: real columns, with the same items and the same indexes as Lamina's.
CREATE SCHEMA peers;
CREATE TABLE peers.makers (id text COLLATE "C" PRIMARY KEY, name text);
CREATE TABLE peers.items (id text COLLATE "C" PRIMARY KEY, tag text NOT NULL, name text NOT NULL, shelf bigint NOT NULL,
  price float8, active boolean, owner text COLLATE "C", maker text COLLATE "C", created timestamptz);
CREATE TABLE peers.parts (id text COLLATE "C" PRIMARY KEY, item text COLLATE "C", name text, count bigint);
CREATE INDEX ON peers.items (shelf, id);
CREATE INDEX ON peers.items (maker, id);
CREATE INDEX ON peers.parts (item, id);
CREATE INDEX ON peers.items (owner, id);
CREATE INDEX ON peers.items (owner, shelf, id);
INSERT INTO peers.makers SELECT id, document ->> 'name' FROM makers;
INSERT INTO peers.items SELECT t.id, t.tag, d.* FROM items t, jsonb_to_record(document)
  AS d (name text, shelf bigint, price float8, active boolean, owner text, maker text, created timestamptz) ORDER BY t.id;
INSERT INTO peers.parts SELECT t.id, d.* FROM "items.parts" t, jsonb_to_record(document) AS d (item text, name text, count bigint)
  ORDER BY t.id;
