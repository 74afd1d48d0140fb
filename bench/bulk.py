"""A million rows in and out, and a gibibyte up and down, each in the small heap."""
import filecmp
import hashlib
import http.client
import os
import random
import subprocess
import sys
import time

import servers

ROWS = 1_000_000
MEBIBYTES = 1024
DEFINITION = """
resources:
  rows:
    fields: &fields
      id: integer
      name: {type: string, required: true, maxLength: 100}
      shelf: {type: integer, filterable: true}
      price: {type: number, minimum: 0}
      active: boolean
      seen: time
  columns: {table: columns, fields: *fields}
  items: {blob: true, fields: {id: string}}
"""
TABLE = """CREATE SCHEMA bulk;
CREATE TABLE bulk.columns (id bigint PRIMARY KEY, name text NOT NULL, shelf bigint, price float8, active boolean, seen timestamptz);
CREATE INDEX ON bulk.columns (shelf, id);"""


def timed(work):
    began = time.monotonic()
    work()
    return time.monotonic() - began


def report(work, labels, own, other):
    print(f"| {work} | {labels} | {own:.1f} s, {other:.1f} s | | | | {own / other:.2f} |", flush=True)


def measure(database, scratch):
    definition, data, back, dump = (scratch / name for name in ("bulk.yaml", "rows.csv", "back.csv", "dump"))
    definition.write_text(f"blobs: files:{scratch}/blobs" + DEFINITION)
    database.sql(TABLE)
    shelves = random.Random(1)
    with data.open("w", newline="\r\n") as out:
        out.write("id,name,shelf,price,active,seen\n")
        out.writelines(f"{i},Item number {i},{shelves.randrange(5000)},{i % 997}.25,true,2024-03-{i % 28 + 1:02}T10:00:00.000Z\n" for i in range(ROWS))

    def lamina(command, resource, *rest, out=subprocess.DEVNULL):
        subprocess.run([servers.ROOT / "bin/lamina", command, definition, resource, *rest, "--storage", database.url("bulk")],
                       env={**os.environ, "JAVA_OPTS": f"{servers.HEAP} {os.environ.get('JAVA_OPTS', '')}"}, stdout=out, check=True)

    for resource, title in (("rows", "Lamina's table"), ("columns", "an existing table")):
        own = timed(lambda: lamina("import", resource, data))
        with back.open("w") as out:
            export = timed(lambda: lamina("export", resource, "--format", "csv", out=out))
        if not filecmp.cmp(data, back, shallow=False):
            sys.exit(f"The export of {resource} differs from what was imported")
        copy_out = timed(lambda: database.sql(f"\\copy bulk.{resource} to {dump}"))
        database.sql(f"TRUNCATE bulk.{resource}; CHECKPOINT")
        copy_in = timed(lambda: database.sql(f"\\copy bulk.{resource} from {dump}"))
        database.sql(f"TRUNCATE bulk.{resource}; CHECKPOINT")
        report(f"1,000,000 rows into {title}", "import, COPY", own, copy_in)
        report(f"1,000,000 rows out of {title}", "export, COPY", export, copy_out)
    with servers.Server("blobs", "lamina", [servers.ROOT / "bin/lamina", "serve", definition, "--storage", database.url("bulk"), "--port", "PORT"],
                        {"JAVA_OPTS": servers.HEAP}).running(scratch) as server:
        blob(server)


def blob(server):
    block, sent, got = random.Random(1).randbytes(1 << 20), hashlib.sha256(), hashlib.sha256()
    for _ in range(MEBIBYTES):
        sent.update(block)
    server.send("PUT", "/items/a", {"id": "a"})
    link = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)

    def up():
        link.request("PUT", "/items/a/blob", (block for _ in range(MEBIBYTES)), {"Content-Length": str(MEBIBYTES << 20)})
        link.getresponse().read()

    def down():
        link.request("GET", "/items/a/blob")
        reply = link.getresponse()
        while part := reply.read(1 << 20):
            got.update(part)

    report("a blob of 1 GiB", "up, down", timed(up), timed(down))
    if not sent.hexdigest() == got.hexdigest() == server.send("GET", "/items/a")[2]["blob"]["sha256"]:
        sys.exit("The blob came back changed")
