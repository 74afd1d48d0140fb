"""What the clients were told, and the checker that holds the stored items against it."""
import collections
import dataclasses

BULK = 5
# How many items an operation of each kind makes.
ITEMS = {"insert": 1, "keyed": 1, "bulk": BULK, "batch": 2}


@dataclasses.dataclass
class Operation:
    number: int
    kind: str
    status: int = 0  # 0 for no answer
    tally: int | None = None
    tag: str | None = None

    @property
    def acknowledged(self):
        return 200 <= self.status < 300

    @property
    def refused(self):
        return 400 <= self.status < 500


def check(operations, items, tallies):
    """Gives the violations by kind. An operation with no answer or a 5xx may have happened, but only once and whole."""
    found = collections.defaultdict(list)
    effects = collections.Counter([item["by"] for item in items] + [number for tally in tallies for number in tally["by"]])
    winners = collections.defaultdict(list)
    for operation in operations:
        whole, stored = ITEMS.get(operation.kind, 1), effects.pop(operation.number, 0)
        if operation.status == 500:
            found["a 500"].append(operation)
        if operation.acknowledged and stored == 0:
            found["a lost write" if operation.kind in ITEMS else "a lost update"].append(operation)
        if 0 < stored < whole:
            found["half applied"].append(operation)
        if stored > whole:
            found["applied twice"].append(operation)
        if operation.refused and stored:
            found["refused and applied"].append(operation)
        if operation.tag and (operation.acknowledged or stored):
            winners[operation.tally, operation.tag].append(operation)
    found["two winners"] = [several for several in winners.values() if len(several) > 1]
    found["from nowhere"] = list(effects)
    return {kind: cases for kind, cases in found.items() if cases}
