"""The benchmark's data, and each kind of work: its requests for wrk, and a check of its answers."""
import base64
import hashlib
import hmac
import json
import random
import sys
import time
from urllib.parse import quote

import servers

ITEMS, PER_SHELF, PAGE, MAKERS, OWNERS = 100_000, 100, 20, 1_000, 100
SHELVES_WITH_PARTS, PARTS_PER_ITEM, PARTS_SHOWN = 100, 6, 5
REQUESTS, CHECKS, PATCHED = 50_000, 20, 2_000


def key(number):
    return f"{number:020}"


def owner(number):
    return f"user{number // PER_SHELF % OWNERS}"


def item(number):
    return {"id": key(number), "name": f"Item {number}", "shelf": number // PER_SHELF, "price": number % 1000 + 0.5,
            "owner": owner(number), "maker": f"m{number % MAKERS}"}


def load(server):
    def post(path, items):
        expect(server, server.send("POST", path, items, {"Prefer": "return=minimal"})[0], 201)

    post("/makers", [{"id": f"m{n}", "name": f"Maker {n}"} for n in range(MAKERS)])
    for first in range(0, ITEMS, 5_000):
        post("/items", [item(n) for n in range(first, first + 5_000)])
    for n in (shelf * PER_SHELF + i for shelf in range(SHELVES_WITH_PARTS) for i in range(PAGE)):
        post(f"/items/{key(n)}/parts", [{"id": f"{key(n)}-{i}", "name": f"Part {i}", "count": i} for i in range(PARTS_PER_ITEM)])


def guarded(scratch):
    """The same definition, where a caller sees only their own items."""
    text = (servers.BENCH / "api.yaml").read_text()
    for resource, indent, rule in (("makers", 4, "anyone"), ("parts", 8, "anyone"), ("items", 4, "authenticated, where: '{owner: $auth.sub}'")):
        text = text.replace(f" {resource}:\n", f" {resource}:\n{' ' * indent}access: [{{who: {rule}}}]\n")
    text = text.replace(" items:\n", " items:\n    indexes: [[owner, shelf]]\n")
    path = scratch / "guarded.yaml"
    path.write_text(text + "auth: {jwt: {secret: '${SECRET}'}}\n")
    return path


def token(subject):
    def part(raw):
        return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()

    signed = part(b'{"alg":"HS256"}') + "." + part(json.dumps({"sub": subject, "exp": int(time.time()) + 86_400}).encode())
    return f"Bearer {signed}.{part(hmac.digest(servers.SECRET.encode(), signed.encode(), hashlib.sha256))}"


TOKENS = {f"user{n}": token(f"user{n}") for n in range(OWNERS)}


def expect(server, found, wanted):
    if found != wanted:
        sys.exit(f"{server.name} answered {found}, and should have answered {wanted}")


class Reading:
    """Work that picks an item's number at random, and asks for a path that depends on it."""

    def __init__(self, fold=1):
        self.items = fold * ITEMS

    def authorization(self, server, number):
        return TOKENS[owner(number)] if server.kind == "guarded" else ""

    def requests(self, server):
        return [("GET", self.path(server, n), "", "", self.authorization(server, n)) for n in self.numbers(REQUESTS)]

    def numbers(self, count):
        return [random.randrange(self.items) for _ in range(count)]

    def check(self, server):
        for n in self.numbers(CHECKS):
            headers = {"Authorization": self.authorization(server, n)} if server.kind == "guarded" else {}
            body = server.send("GET", self.path(server, n), headers=headers)[2]
            expect(server, self.essence(body["_embedded"]["items"] if "_embedded" in body else body), self.wanted(n))


class Read(Reading):
    name = "read by id"

    def path(self, server, n):
        return "/items/" + key(n)

    def essence(self, body):
        return body["name"], body["maker"]

    def wanted(self, n):
        return self.essence(item(n))


class List(Reading):
    name = "filtered list of 20"

    def path(self, server, n):
        shelf = n // PER_SHELF
        return {"hand": f"/items?shelf={shelf}", "spring": f"/items/search/findTop20ByShelfOrderById?shelf={shelf}"}.get(
            server.kind, "/items?filter=" + quote(f"{{shelf:{shelf}}}"))

    def essence(self, body):
        return [found["name"] for found in body]

    def wanted(self, n):
        return [f"Item {n // PER_SHELF * PER_SHELF + i}" for i in range(PAGE)]


class Embed(List):
    name = "20 parents with embeds"

    def __init__(self):
        self.items = SHELVES_WITH_PARTS * PER_SHELF

    def path(self, server, n):
        return super().path(server, n) + ("&embed=1" if server.kind == "hand" else "&fields=" + quote(f"*,maker{{*}},parts(limit:{PARTS_SHOWN})"))

    def essence(self, body):
        return [(found["id"], found["maker"]["name"], [part["id"] for part in found["parts"]]) for found in body]

    def wanted(self, n):
        first = n // PER_SHELF * PER_SHELF
        return [(key(m), f"Maker {m % MAKERS}", [f"{key(m)}-{i}" for i in range(PARTS_SHOWN)]) for m in range(first, first + PAGE)]


class Page(List):
    def __init__(self, server, first):
        self.items, self.first = 1, first
        self.link = "/items"
        if first:
            self.link = server.send("GET", f"/items?skip={first - PAGE}")[1]["Link"].split(">")[0][1:]

    def path(self, server, n):
        return self.link

    def wanted(self, n):
        return [f"Item {self.first + i}" for i in range(PAGE)]


class Insert:
    name = "durable insert"

    def body(self):
        return {"name": "New", "shelf": 1_000_000 + random.randrange(1_000), "price": 1.5, "owner": "nobody"}

    def requests(self, server):
        return [("POST", "/items", json.dumps(self.body()), "", "") for _ in range(1_000)]

    def check(self, server):
        body = self.body()
        expect(server, server.send("GET", server.send("POST", "/items", body)[1]["Location"])[2]["shelf"], body["shelf"])


class Patch:
    name = "conditional PATCH"

    def requests(self, server):
        paths = ["/items/" + key(n) for n in random.sample(range(ITEMS), PATCHED)]
        return [("PATCH", path, '{"price":2.5}', server.send("GET", path)[1]["ETag"], "") for path in paths]

    def check(self, server):
        path = "/items/" + key(random.randrange(ITEMS))
        stale = {"If-Match": server.send("GET", path)[1]["ETag"]}
        statuses = [server.send("PATCH", path, {"price": 3.5}, stale)[0] for _ in range(2)]
        expect(server, (statuses, server.send("GET", path)[2]["price"]), ([200, 412], 3.5))
