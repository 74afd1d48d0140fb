"""Measures a read with the token of a login, which is checked against its account on every request."""
import random
from typing import Any

import servers
import works

ACCOUNTS = 20
USERS = """  users:
    access: [{who: anyone, modes: create}]
    fields: {id: string, password: {type: password, required: true}}
auth:
  jwt: {secret: '${SECRET}'}
  login: {resource: users, identity: id, password: password}
"""


class ReadAsAccount:
    name = "read by id"

    def __init__(self, server: Any) -> None:
        self.reads = works.Read()
        self.tokens = []
        for number in range(ACCOUNTS):
            account = {"id": f"user{number}", "password": "for the benchmark alone"}
            works.expect(server, server.send("POST", "/users", account)[0], 201)
            self.tokens.append("Bearer " + server.send("POST", "/_login", account)[2]["access_token"])

    def requests(self, server: Any) -> list[tuple[str, ...]]:
        paths = (self.reads.path(server, number) for number in self.reads.numbers(works.REQUESTS))
        return [("GET", path, "", "", random.choice(self.tokens)) for path in paths]

    def check(self, server: Any) -> None:
        for number in self.reads.numbers(works.CHECKS):
            path = self.reads.path(server, number)
            body = server.send("GET", path, headers={"Authorization": random.choice(self.tokens)})[2]
            works.expect(server, self.reads.essence(body), self.reads.wanted(number))
        works.expect(server, server.send("GET", path)[0], 401)


def measure(bench: Any) -> None:
    text = (servers.BENCH / "api.yaml").read_text()
    for resource, indent in (("makers", 4), ("items", 4), ("parts", 8)):
        text = text.replace(f" {resource}:\n", f" {resource}:\n{' ' * indent}access: [{{who: authenticated}}]\n")
    definition = bench.scratch / "logins.yaml"
    definition.write_text(text + USERS)
    with servers.lamina("Lamina with a login", bench.database.url("public"), definition).running(bench.scratch) as own:
        work = ReadAsAccount(own)
        bench.compare(work.name, [("with a login token", own, work), ("without", bench.lamina, works.Read())])
