"""Measures reads and lists on a table that has many times the usual 100,000 items."""
from typing import Any

import servers
import works


def fill(database: Any, fold: int) -> None:
    """Copies the items under new ids. The indexes are built afterwards, which is several times faster."""
    indexes = database.sql("""SELECT pg_get_indexdef(indexrelid) || ';' FROM pg_index
                              WHERE indrelid = 'large.items'::regclass AND NOT indisprimary""")
    drops = database.sql("""SELECT 'DROP INDEX ' || indexrelid::regclass || ';' FROM pg_index
                            WHERE indrelid = 'large.items'::regclass AND NOT indisprimary""")
    copies = "".join(f"""
        INSERT INTO large.items
          SELECT key, tag, updated,
            document || jsonb_build_object('id', key, 'name', 'Item ' || n, 'shelf', n / {works.PER_SHELF})
          FROM items, LATERAL (SELECT id::bigint + {copy * works.ITEMS} AS n) numbered, lpad(n::text, 20, '0') key
          WHERE id < '{works.key(works.ITEMS)}' ORDER BY id;""" for copy in range(fold))
    database.sql(f"""SET maintenance_work_mem = '1GB'; INSERT INTO large.makers SELECT * FROM makers;
                     {drops} {copies} {indexes} VACUUM ANALYZE large.items; CHECKPOINT;""")


def measure(bench: Any) -> None:
    fold = bench.arguments.fold
    bench.database.sql("CREATE SCHEMA large")
    with servers.lamina("large", bench.database.url("large")).running(bench.scratch) as large:
        fill(bench.database, fold)
        label = f"{fold * works.ITEMS:,} items"
        for kind in (works.Read, works.List):
            bench.compare(kind.name, [(label, large, kind(fold)), ("100,000 items", bench.lamina, kind())])
        last = works.Page(large, fold * works.ITEMS - works.PAGE)
        first = works.Page(large, 0)
        bench.compare("a page of 20", [("the last, by cursor", large, last), ("the first", large, first)])
    bench.database.sql("DROP TABLE large.items")
