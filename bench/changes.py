"""A million items are imported, migrated, backed up and restored, each in the small heap."""
import filecmp
import os
import subprocess
import sys
import time
from pathlib import Path

import servers

ITEMS = 1_000_000
BEFORE = """
resources:
  rows:
    fields:
      id: integer
      name: {type: string, required: true, maxLength: 100}
      shelf: {type: integer, filterable: true}
      price: string
      seen: time
"""
AFTER = (BEFORE.replace("name: {", "title: {was: name, ").replace("price: string", "price: number")
         + "      active: {type: boolean, default: true}\n")


def measure(database: servers.Database, scratch: Path) -> None:
    folder = scratch / "changes"
    folder.mkdir()
    definition, archive, log = folder / "api.yaml", folder / "backup.gz", folder / "log"
    for name, header, end in (("before.csv", "name,shelf,price,seen", ""),
                              ("after.csv", "title,shelf,price,seen,active", ",true")):
        with (folder / name).open("w", newline="\r\n") as out:
            out.write(f"id,{header}\n")
            out.writelines(f"{i},Item number {i},{i * 7919 % 5000},{i % 997}.25,"
                           f"2024-03-{i % 28 + 1:02}T10:00:00.000Z{end}\n" for i in range(ITEMS))

    def lamina(storage: str, command: str, *rest: str | Path) -> float:
        database.sql("CHECKPOINT")
        began = time.monotonic()
        with log.open("w") as out:
            subprocess.run([servers.ROOT / "bin/lamina", command, definition, *rest, "--storage", storage], stdout=out,
                           env={**os.environ, "JAVA_OPTS": f"{servers.HEAP} {os.environ.get('JAVA_OPTS', '')}"},
                           check=True)
        return time.monotonic() - began

    database.sql("CREATE SCHEMA migrated; CREATE SCHEMA restored")
    for store, source, target in (("PostgreSQL", database.url("migrated"), database.url("restored")),
                                  ("SQLite", f"sqlite:{folder}/migrated.db", f"sqlite:{folder}/restored.db")):
        definition.write_text(BEFORE)
        imported = lamina(source, "import", "rows", folder / "before.csv")
        definition.write_text(AFTER)
        times = {"migrate": lamina(source, "migrate"), "backup": lamina(source, "backup", archive),
                 "restore": lamina(target, "restore", archive)}
        lamina(target, "export", "rows", "--format", "csv")
        if not filecmp.cmp(folder / "after.csv", log, shallow=False):
            sys.exit(f"The restored items on {store} are not the migrated ones")
        for command, seconds in times.items():
            print(f"| 1,000,000 items on {store} | {command}, import | {seconds:.1f} s, {imported:.1f} s | | | | "
                  f"{seconds / imported:.2f} |", flush=True)
    database.sql("SET client_min_messages = warning; DROP SCHEMA migrated, restored CASCADE")
