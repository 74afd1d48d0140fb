"""The checker must name each kind of violation in a history that has just that one, and pass what is allowed."""
import unittest

from history import Operation, check

A, B, TALLY = ("note", "a"), ("note", "b"), ("tally", 1)
CASES = [
    ([], [Operation(1, [A, B], 201), Operation(2, [A], 0), Operation(3, [A], 503), Operation(4, [TALLY], 412, (1, "t"))], [(1, B), (1, A), (3, A)]),
    (["a 500"], [Operation(1, [A], 500)], []),
    (["a lost write"], [Operation(1, [A], 201)], []),
    (["a lost update"], [Operation(1, [TALLY], 200)], []),
    (["half applied"], [Operation(1, [A, B], 0)], [(1, A)]),
    (["half applied", "damaged"], [Operation(1, [TALLY], 200)], [(1, ("tally", 2))]),
    (["half applied", "applied twice"], [Operation(1, [A, B], 201)], [(1, A), (1, A)]),
    (["refused and applied"], [Operation(1, [TALLY], 412, (1, "t"))], [(1, TALLY)]),
    (["wrongly refused"], [Operation(1, [A], 422)], []),
    (["wrongly replayed"], [Operation(1, [A], 201, replays_agree=False)], [(1, A)]),
    (["two winners"], [Operation(1, [TALLY], 200, (1, "t")), Operation(2, [TALLY], 0, (1, "t"))], [(1, TALLY), (2, TALLY)]),
    (["from nowhere"], [], [(1, A)]),
]


class CheckerTest(unittest.TestCase):
    def test_each_kind_is_named(self):
        for kinds, operations, effects in CASES:
            with self.subTest(kinds):
                self.assertEqual(kinds, list(check(operations, effects)))
