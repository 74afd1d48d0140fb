"""How fast each limit refuses, and how time grows with a request's size."""
import http.client
import json
import statistics
import sys
import time

import servers

HEAP = "-Xmx256m"
DEFINITION = """
resources:
  items:
    fields:
      id: {type: id, readOnly: false}
      name: {type: string, filterable: true}
      next: {type: reference, to: items}
      more: any
    resources:
      parts: {parent: item, fields: {id: id, item: string}}
"""
REFUSED = [
    ("bodyBytes", "/items", b" " * (17 << 20)),
    ("bodyValues", "/items", b"[" + b'{"a":1},' * 2_000_000 + b"{}]"),
    ("bulkItems", "/items", b"[" + b"{}," * 900_000 + b"{}]"),
    ("batchSteps", "/_batch", b"[" + b'{"method":"GET","path":"/items"},' * 300_000 + b"{}]"),
    ("bodyDepth", "/items", b'{"more":' + b"[" * 5_000_000),
    ("filterDepth", "/items?filter=" + "{$or:[" * 1000, None),
    ("embedDepth", "/items?fields=" + "next{" * 30 + "id" + "}" * 30, None),
    ("requestLineBytes", "/items?filter=" + "x" * 20_000, None),
    ("answerItems", "/items?limit=1000&fields=" + ",".join(f"p{i}:parts(limit:10)" for i in range(20)), None),
    ("idBytes", "/items", b'{"id":"' + b"a" * 10_000_000 + b'"}'),
    ("indexedStringBytes", "/items", b'{"name":"' + b"a" * 10_000_000 + b'"}'),
]


def send(server, path, body):
    link, began = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60), time.monotonic()
    link.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
    reply = link.getresponse()
    text = reply.read()
    link.close()
    return reply.status, text, time.monotonic() - began


def measure(database, scratch):
    definition = scratch / "limits.yaml"
    definition.write_text(DEFINITION)
    database.sql("CREATE SCHEMA limits")
    with servers.lamina("limits", database.url("limits"), definition, HEAP).running(scratch) as server:
        for item in server.send("POST", "/items", [{"name": "n"}] * 1000)[2]:
            server.send("POST", f"/items/{item['id']}/parts", [{}] * 10)
        for limit, path, body in REFUSED:
            status, text, seconds = send(server, path, body)
            if not 400 <= status < 500:
                sys.exit(f"{limit}: {status} {text[:200]}")
            print(f"| {limit} | refused with {status} | {seconds * 1000:.0f} ms | | | | |", flush=True)
        for title, request in (("a list", lambda size: (f"/items?limit={size}", None)),
                               ("embeds", lambda size: (f"/items?limit={size}&fields=id,parts(limit:10)", None)),
                               ("a bulk insert", lambda size: ("/items", json.dumps([{"name": "n" * 100}] * size).encode()))):
            small, large = (statistics.median([checked(server, *request(size)) for _ in range(60)][30:]) for size in (100, 1000))
            print(f"| {title} | 1,000 items, 100 | {large * 1000:.1f} ms, {small * 1000:.1f} ms | | | | {large / small:.2f} |", flush=True)


def checked(server, path, body):
    status, text, seconds = send(server, path, body)
    if status >= 300:
        sys.exit(f"{path}: {status} {text[:200]}")
    return seconds
