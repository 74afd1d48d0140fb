CREATE TABLE _answers (
    id text NOT NULL COLLATE pg_catalog."C",
    tag text NOT NULL,
    updated bigint NOT NULL,
    document jsonb NOT NULL
);
CREATE TABLE _lamina (
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE users (
    id text NOT NULL COLLATE pg_catalog."C",
    tag text NOT NULL,
    updated bigint NOT NULL,
    document jsonb NOT NULL
);
CREATE TABLE "users.pages" (
    id bigint NOT NULL,
    tag text NOT NULL,
    updated bigint NOT NULL,
    document jsonb NOT NULL
);
CREATE TABLE "users.pages._history" (
    id text NOT NULL COLLATE pg_catalog."C",
    tag text NOT NULL,
    updated bigint NOT NULL,
    document jsonb NOT NULL
);
CREATE TABLE "users.pages._uploads" (
    id text NOT NULL COLLATE pg_catalog."C",
    tag text NOT NULL,
    updated bigint NOT NULL,
    document jsonb NOT NULL
);
INSERT INTO _answers VALUES ('e78cd599c12bf32da75f885275c23de9', '98c0d78aa2ce5059d578a8e3', 1797747774475, '{"id": "e78cd599c12bf32da75f885275c23de9", "until": "2026-12-21T06:22:54.475Z", "answer": "{\"status\":201,\"headers\":{\"ETag\":\"\\\"e6d00a544cdc8d04d28ce7bd\\\"\",\"Last-Modified\":\"Sun, 20 Dec 2026 06:22:54 GMT\",\"Location\":\"/users/b%2Fob\",\"Content-Location\":\"/users/b%2Fob\"},\"body\":{\"id\":\"b/ob\",\"name\":\"Bob\",\"score\":-1.5,\"tags\":[]}}", "request": "6879821d3676c29a09035cbb88700a50"}');
INSERT INTO _lamina VALUES ('table users', 'string');
INSERT INTO _lamina VALUES ('table users.pages', 'integer');
INSERT INTO _lamina VALUES ('table users.pages._history', 'string');
INSERT INTO _lamina VALUES ('table users.pages._uploads', 'string');
INSERT INTO _lamina VALUES ('layout', '1');
INSERT INTO _lamina VALUES ('table _answers', 'string');
INSERT INTO users VALUES ('ann', '3080500ea3db0e5ec039771c', 1797747774311, '{"id": "ann", "name": "Ann é😀", "seen": "2024-03-04T05:06:07.008Z", "tags": ["a", "b"], "extra": {"": true, "$c": [null, 0.1], "a.b": 1}, "score": 9223372036854775807, "password": "$2a$04$b/aMhitqfbffUoNaQlmEde0OGg/3nyfbmOydCqp7XRJwUB0upBA7m"}');
INSERT INTO users VALUES ('b/ob', 'e6d00a544cdc8d04d28ce7bd', 1797747774472, '{"id": "b/ob", "name": "Bob", "tags": [], "score": -1.5}');
INSERT INTO "users.pages" VALUES (1, 'ed85f79953d0b4c17f9bb4bc', 1797747774682, '{"id": 1, "blob": {"key": "295d6f8b5b4bc5671811fe874bda5993", "size": 7, "type": "text/plain", "sha256": "9ae507a9dd39ee5b7c7e285da2c0846521c8ae8d80feeae5504e0c981d53f5fa"}, "text": null, "user": "ann", "_version": 3}');
INSERT INTO "users.pages" VALUES (2, '12bf34a13fed9c97ae34a544', 1797747774742, '{"id": 2, "text": "gone", "user": "ann", "_deleted": "2026-12-20T06:22:54.739Z", "_version": 2}');
INSERT INTO "users.pages._history" VALUES ('6b86b273ff34fce19d6b804eff5a3f57-0000000000000001', '4901c6fc83a095368386655a', 1797747774549, '{"at": "2026-12-20T06:22:54.544Z", "by": null, "id": "6b86b273ff34fce19d6b804eff5a3f57-0000000000000001", "of": 1, "item": {"id": 1, "text": "one", "user": "ann", "_version": 1}, "version": 1}');
INSERT INTO "users.pages._history" VALUES ('6b86b273ff34fce19d6b804eff5a3f57-0000000000000002', '9f0b02c0992d31f30c846fe5', 1797747774616, '{"at": "2026-12-20T06:22:54.612Z", "by": null, "id": "6b86b273ff34fce19d6b804eff5a3f57-0000000000000002", "of": 1, "item": {"id": 1, "text": null, "user": "ann", "_version": 2}, "version": 2}');
INSERT INTO "users.pages._history" VALUES ('6b86b273ff34fce19d6b804eff5a3f57-0000000000000003', '9aa9c037d4857acfc1672ba0', 1797747774685, '{"at": "2026-12-20T06:22:54.682Z", "by": null, "id": "6b86b273ff34fce19d6b804eff5a3f57-0000000000000003", "of": 1, "item": {"id": 1, "blob": {"key": "295d6f8b5b4bc5671811fe874bda5993", "size": 7, "type": "text/plain", "sha256": "9ae507a9dd39ee5b7c7e285da2c0846521c8ae8d80feeae5504e0c981d53f5fa"}, "text": null, "user": "ann", "_version": 3}, "version": 3}');
INSERT INTO "users.pages._history" VALUES ('d4735e3a265e16eee03f59718b9b5d03-0000000000000001', '2f03ba258781f64d100bd667', 1797747774714, '{"at": "2026-12-20T06:22:54.713Z", "by": null, "id": "d4735e3a265e16eee03f59718b9b5d03-0000000000000001", "of": 2, "item": {"id": 2, "text": "gone", "user": "ann", "_version": 1}, "version": 1}');
INSERT INTO "users.pages._history" VALUES ('d4735e3a265e16eee03f59718b9b5d03-0000000000000002', 'c643609810cbe6e905a40a29', 1797747774744, '{"at": "2026-12-20T06:22:54.742Z", "by": null, "id": "d4735e3a265e16eee03f59718b9b5d03-0000000000000002", "of": 2, "item": {"id": 2, "text": "gone", "user": "ann", "_deleted": "2026-12-20T06:22:54.739Z", "_version": 2}, "deleted": true, "version": 2}');
ALTER TABLE ONLY _answers
    ADD CONSTRAINT _answers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _lamina
    ADD CONSTRAINT _lamina_pkey PRIMARY KEY (name);
ALTER TABLE ONLY "users.pages._history"
    ADD CONSTRAINT "users.pages._history_pkey" PRIMARY KEY (id);
ALTER TABLE ONLY "users.pages._uploads"
    ADD CONSTRAINT "users.pages._uploads_pkey" PRIMARY KEY (id);
ALTER TABLE ONLY "users.pages"
    ADD CONSTRAINT "users.pages_pkey" PRIMARY KEY (id);
ALTER TABLE ONLY users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
CREATE INDEX __answers_until_id_0aaaba46f0 ON _answers USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'until'::text)) = 'string'::text) THEN (document ->> 'until'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE INDEX "_users.pages._history_of_id_307cc31a19" ON "users.pages._history" USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'of'::text)) = 'number'::text) THEN ((document -> 'of'::text))::numeric
    ELSE NULL::numeric
END) NULLS FIRST, id);
CREATE INDEX "_users.pages._uploads_until_id_8c50223613" ON "users.pages._uploads" USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'until'::text)) = 'string'::text) THEN (document ->> 'until'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE INDEX "_users.pages_user_id_ebfeb9f77b" ON "users.pages" USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'user'::text)) = 'string'::text) THEN (document ->> 'user'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE INDEX "_users_-name_id_c833cdf123" ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'name'::text)) = 'string'::text) THEN (document ->> 'name'::text)
    ELSE NULL::text
END) COLLATE "C" DESC NULLS LAST, id);
CREATE INDEX "_users_-score_id_7b0de234b1" ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'score'::text)) = 'number'::text) THEN ((document -> 'score'::text))::numeric
    ELSE NULL::numeric
END) DESC NULLS LAST, id);
CREATE INDEX "_users_-score_name_id_deeb14caeb" ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'score'::text)) = 'number'::text) THEN ((document -> 'score'::text))::numeric
    ELSE NULL::numeric
END) DESC NULLS LAST, (
CASE
    WHEN (jsonb_typeof((document -> 'name'::text)) = 'string'::text) THEN (document ->> 'name'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE UNIQUE INDEX _users_name_9d3717ad7d ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'name'::text)) = 'string'::text) THEN (document ->> 'name'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST);
CREATE INDEX _users_name_id_f8270cf487 ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'name'::text)) = 'string'::text) THEN (document ->> 'name'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE INDEX _users_score_id_7635f891c2 ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'score'::text)) = 'number'::text) THEN ((document -> 'score'::text))::numeric
    ELSE NULL::numeric
END) NULLS FIRST, id);
CREATE INDEX _users_seen_id_2ce35bf0fd ON users USING btree ((
CASE
    WHEN (jsonb_typeof((document -> 'seen'::text)) = 'string'::text) THEN (document ->> 'seen'::text)
    ELSE NULL::text
END) COLLATE "C" NULLS FIRST, id);
CREATE INDEX _users_tags_id_5daf25924e ON users USING gin (((document -> 'tags'::text)) jsonb_path_ops);
