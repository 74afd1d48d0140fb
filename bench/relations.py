"""Measures lists through relations on 1,000,000 items: a filter against a hand-written join, and a membership rule."""
import random
from pathlib import Path
from typing import Any
from urllib.parse import quote

import servers
import works

MAKERS = 10_000
RULES = ["{who: anyone}\n", "{owner:", "maker.members.user"]


class MakersItems:
    """Lists the first items of a random group of consecutive makers, which a subclass selects."""

    def __init__(self, makers: int) -> None:
        self.makers = makers

    def request(self, server: Any, group: int) -> tuple[str, str]:
        """Returns the path and the Authorization header."""
        raise NotImplementedError

    def groups(self, count: int) -> list[int]:
        return [random.randrange(MAKERS // self.makers) for _ in range(count)]

    def requests(self, server: Any) -> list[tuple[str, ...]]:
        chosen = (self.request(server, group) for group in self.groups(works.REQUESTS))
        return [("GET", path, "", "", authorization) for path, authorization in chosen]

    def check(self, server: Any) -> None:
        for group in self.groups(works.CHECKS):
            path, authorization = self.request(server, group)
            body = server.send("GET", path, headers={"Authorization": authorization} if authorization else {})[2]
            numbers = [i // self.makers * MAKERS + group * self.makers + i % self.makers for i in range(works.PAGE)]
            works.expect(server, [item["name"] for item in body], [f"Item {number}" for number in numbers])


class ByCity(MakersItems):
    def __init__(self) -> None:
        super().__init__(2)

    def request(self, server: Any, group: int) -> tuple[str, str]:
        if server.kind == "hand":
            return f"/items?city=city{group}", ""
        return "/items?filter=" + quote(f'{{"maker.city":"city{group}"}}'), ""


class ByCaller(MakersItems):
    """Lists all that one of a hundred callers may see."""

    def __init__(self, kind: str, makers: int) -> None:
        super().__init__(makers)
        callers = random.sample(range(MAKERS // makers), works.OWNERS)
        self.tokens: dict[int, str] = {group: works.token(f"{kind}{group}") for group in callers}

    def groups(self, count: int) -> list[int]:
        return random.choices(list(self.tokens), k=count)

    def request(self, server: Any, group: int) -> tuple[str, str]:
        return "/items", self.tokens[group]


def definition(scratch: Path, kept: str) -> Path:
    """Writes the definition with only one of the items' rules."""
    lines = (servers.BENCH / "relations.yaml").read_text().splitlines(keepends=True)
    path = scratch / f"relations-{RULES.index(kept)}.yaml"
    path.write_text("".join(line for line in lines if kept in line or not line.startswith("      - {who")))
    return path


def measure(bench: Any) -> None:
    database = bench.database
    database.sql("CREATE SCHEMA related")
    unguarded, owner, member = (
        bench.start(servers.lamina("Lamina", database.url("related"), definition(bench.scratch, rule)))
        for rule in RULES)
    database.sql((servers.BENCH / "relations.sql").read_text())
    hand = bench.start(servers.hand_written(database, "related_peers"))
    bench.compare("list filtered through a reference", [("Lamina", unguarded, ByCity()), (hand.name, hand, ByCity())])
    users = ByCaller("user", 1)
    bench.compare("list of 20", [("under a membership rule", member, users), ("under an owner rule", owner, users)])
    bench.compare("list of 20", [("with three memberships", member, ByCaller("partner", 3)),
                                 ("under an owner rule", owner, users)])
