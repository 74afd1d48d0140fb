"""How fast each limit refuses, how time and memory grow with a request's size, and how fast a missing database is told."""
import concurrent.futures
import http.client
import json
import re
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
    ("a body too large for the heap", "/items", b"[" + b'{"a":1},' * 2_000_000 + b"{}]"),
    ("bulkItems", "/items", b"[" + b"{}," * 400_000 + b"{}]"),
    ("batchSteps", "/_batch", b"[" + b'{"method":"GET","path":"/items"},' * 100_000 + b"{}]"),
    ("bodyDepth", "/items", b'{"more":' + b"[" * 5_000_000),
    ("filterDepth", "/items?filter=" + "{$or:[" * 1000, None),
    ("embedDepth", "/items?fields=" + "next{" * 30 + "id" + "}" * 30, None),
    ("requestLineBytes", "/items?filter=" + "x" * 20_000, None),
    ("answerItems", "/items?limit=1000&fields=" + ",".join(f"p{i}:parts(limit:10)" for i in range(20)), None),
    ("idBytes", "/items", b'{"id":"' + b"a" * 10_000_000 + b'"}'),
    ("indexedStringBytes", "/items", b'{"name":"' + b"a" * 10_000_000 + b'"}'),
]
GROWING = [
    ("a list", lambda size: (f"/items?limit={size}", None)),
    ("embeds", lambda size: (f"/items?limit={size}&fields=id,parts(limit:10)", None)),
    ("a bulk insert", lambda size: ("/items", json.dumps([{"name": "n" * 100}] * size).encode())),
]
SIZES = (100, 1000)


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
        for title, request in GROWING:
            small, large = (statistics.median([checked(server, *request(size)) for _ in range(60)][30:]) for size in SIZES)
            print(f"| {title} | 1,000 items, 100 | {large * 1000:.1f} ms, {small * 1000:.1f} ms | | | | {large / small:.2f} |", flush=True)
        without(database, server)
    # With no buffer for each thread, the heap in use grows by just what is allocated.
    with servers.lamina("limits", database.url("limits"), definition, HEAP + " -XX:+UseSerialGC -Xmn200m -XX:-UseTLAB").running(scratch) as server:
        for title, request in GROWING:
            # Reading the metrics allocates too, and more with each series that a new kind of request adds.
            checked(server, *request(SIZES[0]))
            idle = allocated(server, "/_health/live", None)
            small, large = (allocated(server, *request(size)) - idle for size in SIZES)
            print(f"| {title} | 1,000 items, 100 | {large / 1e6:.1f} MB, {small / 1e6:.1f} MB allocated | | | | {large / small:.2f} |", flush=True)


def allocated(server, path, body):
    """A sample with a collection in it is negative, and is left out."""
    def heap():
        return float(re.search(rb"^lamina_heap_bytes (\S+)", send(server, "/_metrics", None)[1], re.M)[1])

    samples = []
    for _ in range(30):
        before = heap()
        checked(server, path, body)
        samples.append(heap() - before)
    return statistics.median(sample for sample in samples[10:] if sample > 0)


def without(database, server):
    database.control("stop")
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: send(server, "/items", None), range(1000)))
    database.control("start")
    statuses, _, seconds = zip(*answers)
    if set(statuses) != {503}:
        sys.exit(f"With the database down, the statuses were {set(statuses)}")
    print(f"| the database is down | 1,000 requests, 503 | median {statistics.median(seconds) * 1000:.0f} ms, slowest {max(seconds):.1f} s | | | | |", flush=True)


def checked(server, path, body):
    status, text, seconds = send(server, path, body)
    if status >= 300:
        sys.exit(f"{path}: {status} {text[:200]}")
    return seconds
