"""Threads that write through any of the servers, and record each answer."""
import contextlib
import datetime
import http.client
import itertools
import json
import random
import threading
import time
import urllib.parse

from history import Operation

KINDS = ["insert", "bulk", "batch", "keyed", "swap", "swap", "append", "blob"]
BULK = 5
# More than the piece in which a blob is written.
LARGE_BLOB = 300_000
OPERATIONS_PER_TALLY = 300


class Client:
    def __init__(self, ports, seed):
        self.ports, self.random, self.links = ports, random.Random(seed), {}

    def send(self, method, path, body=None, **headers):
        """To a server chosen at random. The status is 0 when there was no answer."""
        port = self.random.choice(self.ports)
        link = self.links.setdefault(port, http.client.HTTPConnection("127.0.0.1", port, timeout=30))
        try:
            link.request(method, path, None if body is None else json.dumps(body).encode(),
                         {"Content-Type": "application/json", **{name.replace("_", "-"): value for name, value in headers.items()}})
            reply = link.getresponse()
            text = reply.read()
            return reply.status, reply.headers, json.loads(text) if text and "json" in reply.headers["Content-Type"] else None
        except (OSError, http.client.HTTPException):
            link.close()
            return 0, {}, None

    def perform(self, number):
        """None when it wrote nothing that the checker follows."""
        kind, text = self.random.choice(KINDS), "x" * self.random.randrange(400)
        note, effects = {"by": number, "text": text}, [("note", text)]
        if kind == "insert":
            return Operation(number, effects, self.send("POST", "/notes", note)[0])
        if kind == "bulk":
            notes = [{**note, "text": f"{i}{text}"} for i in range(BULK)]
            return Operation(number, [("note", each["text"]) for each in notes], self.send("POST", "/notes", notes)[0])
        if kind == "batch":
            return Operation(number, effects + [("mark", number)], self.send("POST", "/_batch", [
                {"method": "POST", "path": "/notes", "body": note},
                {"method": "POST", "path": "/marks", "body": {"by": number, "note": {"$id": 0}}}])[0])
        if kind == "keyed":
            # It is sent again whatever the answer, most often to another server.
            answers = [self.send("POST", "/notes", note, Idempotency_Key=f"key-{number}") for _ in range(2)]
            statuses = [status for status, _, _ in answers]
            wrong = [status for status in statuses if 400 <= status <= 500]
            return Operation(number, effects, (wrong or [201 if 201 in statuses else 0])[0],
                             replays_agree=statuses != [201, 201] or answers[0][2] == answers[1][2])
        if kind == "blob":
            content, status = f"{number}{text}" + "y" * LARGE_BLOB * (self.random.randrange(50) == 0), self.send("PUT", f"/files/{number}", {})[0]
            return Operation(number, [("blob", content)], self.send("PUT", f"/files/{number}/blob", content)[0] if status == 201 else status)
        return self.update(number, kind)

    def update(self, number, kind):
        key = number // OPERATIONS_PER_TALLY
        operation = Operation(number, [("tally", key)])
        path = f"/tallies/{key}"
        status, headers, tally = self.send("GET", path)
        if status == 404:
            self.send("POST", "/tallies", {"id": key, "by": []})
            self.send("POST", "/leases", {"until": (datetime.datetime.now(datetime.UTC) + datetime.timedelta(seconds=1)).isoformat()})
        if status != 200:
            return Operation(number, [], status) if status == 500 else None
        if kind == "swap":
            operation.condition = key, headers["ETag"]
            operation.status = self.send("PATCH", path, {"by": tally["by"] + [number]}, If_Match=headers["ETag"])[0]
        else:
            operation.status = self.send("PATCH", path, [{"op": "add", "path": "/by/-", "value": number}],
                                         Content_Type="application/json-patch+json")[0]
        return operation

    def everything(self, resource):
        """Each page comes from any server, by the cursor of the page before."""
        path = f"/{resource}?limit=200"
        while path:
            status, headers, items = self.send("GET", path)
            if status != 200:
                raise RuntimeError(f"GET {path} gave {status}")
            yield from items
            link = urllib.parse.urlsplit(headers.get("Link", "<>").split(">")[0][1:])
            path = link.path and f"{link.path}?{link.query}"


@contextlib.contextmanager
def writing(ports, seed, count=8):
    """Gives the history, which grows until the block ends."""
    operations, numbers, stop, crashes = [], itertools.count(), threading.Event(), []

    def work(client):
        try:
            while not stop.is_set():
                operation = client.perform(next(numbers))
                if operation:
                    operations.append(operation)
                if not operation or not (operation.acknowledged or operation.refused):
                    time.sleep(0.02)
        except Exception as crash:
            crashes.append(crash)

    threads = [threading.Thread(target=work, args=[Client(ports, f"{seed} {i}")]) for i in range(count)]
    for thread in threads:
        thread.start()
    try:
        yield operations
    finally:
        stop.set()
        for thread in threads:
            thread.join()
    if crashes:
        raise crashes[0]
