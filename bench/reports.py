"""At a million items, compares a grouped sum with hand-written SQL, and a search with a regular expression."""
import collections
import contextlib
import functools
import random
import statistics
import string
import subprocess
import sys
import time
import urllib.parse
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import servers

ITEMS, VOCABULARY, PAGE = 1_000_000, 20_000, 20
STATUSES = ["cancelled", "new", "packed", "paid", "returned", "sent"]
RARE, RARE_IDS, COMMON = "Quetzalcoatlus", range(ITEMS // 10, ITEMS, ITEMS // 5), "order"
DEFINITION = """
server: {timeouts: {request: 2m}}
resources:
  orders:
    aggregates: true
    fields:
      id: integer
      status: {type: string, filterable: true}
      cents: {type: integer, filterable: true}
      title: {type: string, filterable: true, searchable: true}
"""
EXISTING = """
  sales:
    table: sales
    aggregates: true
    fields:
      id: integer
      status: {type: string, filterable: true}
      cents: {type: integer, filterable: true}
"""
POSTGRES_SUM = "SELECT document ->> 'status', sum((document -> 'cents')::bigint) FROM orders GROUP BY 1 ORDER BY 1"
# The subquery makes the planner expect few groups, so that it hashes them instead of sorting the rows.
TUNED_SUM = ("SELECT status, sum(cents) FROM (SELECT document ->> 'status' AS status, "
             "(document -> 'cents')::bigint AS cents FROM orders OFFSET '0') AS o GROUP BY 1 ORDER BY 1")
COLUMN_SUM = "SELECT status, sum(cents) FROM sales GROUP BY 1 ORDER BY 1"
SQLITE_SUM = "SELECT document ->> 'status', sum(document ->> 'cents') FROM orders GROUP BY 1 ORDER BY 1"

# A call gives all values of its answer, with spaces between them.
Call = Callable[[], str]


def write_rows(path: Path) -> str:
    """Returns the sums that every answer must have."""
    chance = random.Random(1)
    words = ["".join(chance.choices(string.ascii_lowercase, k=7)) for _ in range(VOCABULARY)]
    sums: collections.Counter[str] = collections.Counter()
    with path.open("w") as out:
        out.write("id,status,cents,title\n")
        for i in range(ITEMS):
            status, cents = chance.choice(STATUSES), chance.randrange(100_000)
            sums[status] += cents
            title = [COMMON.title(), *chance.choices(words, k=3), *([RARE] if i in RARE_IDS else [])]
            out.write(f"{i},{status},{cents},{' '.join(title)}\n")
    return " ".join(f"{status} {sums[status]}" for status in STATUSES)


@contextlib.contextmanager
def sql_runner(url: str) -> Iterator[Callable[[str], str]]:
    command = [servers.java(), "--enable-native-access=ALL-UNNAMED", "-cp", servers.classpath(),
               "dev.lamina.bench.SqlRunner", url if url.startswith("jdbc:") else f"jdbc:{url}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        def run(select: str) -> str:
            assert process.stdin and process.stdout
            print(select, file=process.stdin, flush=True)
            return str(process.stdout.readline()).strip()

        yield run


def get(server: Any, path: str, **parameters: str | int) -> Call:
    def call() -> str:
        status, _, body = server.send("GET", f"{path}?{urllib.parse.urlencode(parameters)}")
        if status != 200:
            sys.exit(f"{server.name} answered {path} with {body}")
        return " ".join(str(value) for row in body for name, value in row.items() if name != "_etag")

    return call


def compare(title: str, calls: dict[str, Call], expected: str, rounds: int) -> None:
    """The calls take turns, and the first round only warms up."""
    times: dict[str, list[float]] = {label: [] for label in calls}
    for _ in range(rounds + 1):
        for label, call in calls.items():
            began = time.monotonic()
            answer = call()
            times[label].append(time.monotonic() - began)
            if answer != expected:
                sys.exit(f"{title}: {label} answered {answer}, and should have answered {expected}")
    medians = [statistics.median(taken[1:]) for taken in times.values()]
    for index, ((label, taken), median) in enumerate(zip(times.items(), medians)):
        spread = (max(taken[1:]) - min(taken[1:])) / median
        ratio = f"{median / medians[0]:.2f}" if index else ""
        print(f"| {title} | {label} | {1 / median:,.2f} | {spread:.0%} | {1000 * median:.2f} | | {ratio} |", flush=True)


def measure_store(store: str, url: str, server: Any, by_hand: dict[str, dict[str, str]], sums: str,
                  rounds: int) -> None:
    with sql_runner(url) as run:
        for resource, selects in by_hand.items():
            calls = {"Lamina": get(server, f"/{resource}/_aggregate", by="status", values="total:sum(cents)")}
            calls |= {label: functools.partial(run, select) for label, select in selects.items()}
            kind = "an existing table" if resource == "sales" else "Lamina's table"
            compare(f"grouped sum of {kind} on {store}", calls, sums, rounds)
    for kind, word, ids in (("rare", RARE, RARE_IDS), ("common", COMMON, range(PAGE))):
        search = get(server, "/orders", q=word.lower(), fields="id", limit=PAGE)
        regex = get(server, "/orders", filter=f'{{title: {{$regex: "(?i){word.lower()}"}}}}', fields="id", limit=PAGE)
        for _ in range(200):
            search()
        compare(f"a {kind} word on {store}", {"q": search, "$regex": regex}, " ".join(map(str, ids)), rounds)


def measure(database: Any, scratch: Path, rounds: int) -> None:
    folder = scratch / "reports"
    folder.mkdir()
    rows, definition = folder / "orders.csv", folder / "api.yaml"
    sums = write_rows(rows)
    postgres, sqlite = database.url("reports"), f"sqlite:{folder}/reports.db"
    database.sql("CREATE SCHEMA reports")
    definition.write_text(DEFINITION)
    for url in (postgres, sqlite):
        subprocess.run([servers.ROOT / "bin/lamina", "import", definition, "orders", rows, "--storage", url],
                       stdout=subprocess.DEVNULL, check=True)
    database.sql("""SET search_path = reports;
        CREATE TABLE sales (id bigint PRIMARY KEY, status text, cents bigint, title text);
        INSERT INTO sales SELECT id, d.*
          FROM orders, jsonb_to_record(document) d (status text, cents bigint, title text);
        VACUUM ANALYZE orders, sales; CHECKPOINT""")
    with servers.lamina("Lamina", sqlite, definition).running(scratch) as server:
        measure_store("SQLite", sqlite, server, {"orders": {"hand-written": SQLITE_SUM}}, sums, rounds)
    definition.write_text(DEFINITION + EXISTING)
    with servers.lamina("Lamina", postgres, definition).running(scratch) as server:
        by_hand = {"orders": {"hand-written": POSTGRES_SUM, "tuned by hand": TUNED_SUM},
                   "sales": {"hand-written": COLUMN_SUM}}
        measure_store("PostgreSQL", postgres, server, by_hand, sums, rounds)
    database.sql("SET client_min_messages = warning; DROP SCHEMA reports CASCADE")
