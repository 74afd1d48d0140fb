"""Lets 32 clients list 1,000 items of 100 KB at once from a server with a small heap. Each must get a clear outcome."""
import collections
import concurrent.futures
import contextlib
import http.client
import json
import random
import sys
from pathlib import Path
from typing import Any

import servers
import works

CLIENTS, ITEMS, ITEM_BYTES, ROUNDS = 32, 1_000, 100_000, 3
FIELDS = "{id: integer, shelf: {type: integer, filterable: true}, text: string}"
PATHS = ["/items?limit=1000", "/items?limit=100&filter=%7Bshelf:1%7D"]


def outcome(server: Any, path: str) -> str:
    """Reads an answer without keeping it, and fails unless it is whole or a refusal that says why."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)) as link:
        link.request("GET", path)
        reply = link.getresponse()
        if reply.status != 200:
            body = json.load(reply)
            if reply.status != 503 or "answers are using" not in body["message"] or not reply.headers["Retry-After"]:
                sys.exit(f"{server.name} answered {path} with {body}")
            return "refused"
        items = sum(part.count(b"}") for part in iter(lambda: reply.read(1 << 20), b""))
        works.expect(server, f"limit={items}" in path.replace("?", "&").split("&"), True)
        return "answered"


def measure_store(name: str, url: str, definition: Path, scratch: Path) -> None:
    with servers.lamina(name, url, definition, "-Xmx256m -XX:+ExitOnOutOfMemoryError").running(scratch) as server:
        texts = random.Random(1)
        for first in range(0, ITEMS, 20):
            items = [{"id": first + i, "shelf": 1, "text": texts.randbytes(ITEM_BYTES // 2).hex()} for i in range(20)]
            works.expect(server, server.send("POST", "/items", items, {"Prefer": "return=minimal"})[0], 201)
        for path in PATHS:
            with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
                counts = collections.Counter(pool.map(outcome, [server] * CLIENTS * ROUNDS, [path] * CLIENTS * ROUNDS))
            works.expect(server, (server.send("GET", "/_health")[0], outcome(server, path)), (200, "answered"))
            print(f"| {CLIENTS} clients, {path} | {name} | {counts['answered']} answered, {counts['refused']} refused "
                  "| | | | |", flush=True)


def measure(database: Any, scratch: Path) -> None:
    documents, table = scratch / "documents.yaml", scratch / "table.yaml"
    documents.write_text(f"resources: {{items: {{fields: {FIELDS}}}}}")
    table.write_text(f"resources: {{items: {{table: large, modes: all, fields: {FIELDS}}}}}")
    database.sql("""CREATE SCHEMA answers; CREATE TABLE answers.large (id int PRIMARY KEY, shelf int, text text);
                    CREATE INDEX ON answers.large (shelf, id)""")
    measure_store("PostgreSQL", database.url("answers"), documents, scratch)
    measure_store("an existing table", database.url("answers"), table, scratch)
    measure_store("SQLite", f"sqlite:{scratch}/answers.db", documents, scratch)
