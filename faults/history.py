"""What the clients were told, and the checker that holds the stored items against it."""
import collections
import dataclasses


@dataclasses.dataclass
class Operation:
    number: int
    effects: list  # all that it is to store, each as stored() would give it
    status: int = 0  # 0 for no answer
    condition: tuple | None = None  # the tally and the tag of an If-Match
    replays_agree: bool = True

    @property
    def acknowledged(self):
        return 200 <= self.status < 300

    @property
    def refused(self):
        return 400 <= self.status < 500


def stored(reader):
    """Each effect that is in the store, with the number of its operation."""
    authors = {}
    for note in reader.everything("notes"):
        authors[note["id"]] = note["by"]
        yield note["by"], ("note", note.get("text"))
    for mark in reader.everything("marks"):
        yield mark["by"], ("mark", authors.get(mark.get("note")))
    for tally in reader.everything("tallies"):
        yield from ((number, ("tally", tally["id"])) for number in tally["by"])
    for file in reader.everything("files"):
        if "blob" in file:
            yield file["id"], ("blob", reader.send("GET", f"/files/{file['id']}/blob")[2])


def check(operations, effects):
    """Gives the violations by kind. An operation with no answer or a 5xx may have happened, but only once and whole."""
    found, by_number, winners = (collections.defaultdict(list) for _ in range(3))
    for number, effect in effects:
        by_number[number].append(effect)
    for operation in operations:
        there, wanted = by_number.pop(operation.number, []), set(operation.effects)
        is_update = any(effect[0] == "tally" for effect in wanted)
        for kind, holds in {
            "a 500": operation.status == 500,
            "a lost update" if is_update else "a lost write": operation.acknowledged and not there,
            "half applied": there and wanted - set(there),
            "damaged": set(there) - wanted,
            "applied twice": len(there) > len(set(there)),
            "refused and applied": operation.refused and there,
            "wrongly refused": operation.refused and not (operation.condition and operation.status == 412),
            "wrongly replayed": not operation.replays_agree,
        }.items():
            if holds:
                found[kind].append(operation)
        if operation.condition and (operation.acknowledged or there):
            winners[operation.condition].append(operation)
    found["two winners"] = [several for several in winners.values() if len(several) > 1]
    found["from nowhere"] = list(by_number)
    return {kind: cases for kind, cases in found.items() if cases}
