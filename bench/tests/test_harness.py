"""The parts of the harness that decide whether a figure can be trusted."""

import sys
import tempfile
import unittest
from pathlib import Path

from harness import journal, page
from harness.designs import PAPER, STATUS, Params, admissible, flaw
from harness.markdown import ratio
from harness.measurement import Measurement, checked
from harness.processes import Hung, run
from harness.sections import SECTIONS
from harness.sections.find import charged

FANO = Params(7, 3, 1)
LINES = [[(first + step) % 7 + 1 for step in (0, 1, 3)] for first in range(7)]
# Answers "undecided" with its argument as a tag, and crashes on v = 9.
SOLVER = """
import csv, json, sys
for row in csv.DictReader(sys.stdin):
    assert row["v"] != "9"
    numbers = {name: int(number) for name, number in row.items()}
    print(json.dumps({**numbers, "verdict": "undecided", "tag": sys.argv[1]}), flush=True)
"""


class Verification(unittest.TestCase):
    def test_a_design_passes(self):
        self.assertIsNone(flaw(FANO, LINES))

    def test_damaged_designs_fail(self):
        for last in ([], [[7, 1, 2]], [[7, 1, 1]], [[0, 1, 3]], [[7, 1, 3, 3]], [LINES[6]] * 2):
            with self.subTest(last):
                self.assertIsNotNone(flaw(FANO, LINES[:6] + last))

    def test_wrong_answers_are_failures(self):
        for answer in (
            {"verdict": "none"},
            {"verdict": "exists", "count": 2},
            {"verdict": "exists", "blocks": LINES[1:]},
            {"verdict": "undecided", "error": "the workers keep dying"},
        ):
            with self.subTest(answer):
                self.assertTrue(checked("solver", FANO, answer, 1).has_failed)

    def test_a_published_none_passes(self):
        self.assertTrue(checked("solver", Params(15, 5, 2), {"verdict": "none"}, 1).is_decided)

    def test_the_admissible_sets_are_those_of_the_literature(self):
        sets = admissible(41)
        self.assertEqual(len(sets), 1196)
        self.assertLessEqual(STATUS.keys(), set(sets))
        self.assertEqual(len(set(PAPER)), 63)


class Timing(unittest.TestCase):
    def test_a_late_answer_costs_the_limit(self):
        late = charged(Measurement("solver", FANO, "exists", 11), 10)
        self.assertEqual((late.verdict, late.seconds), ("undecided", 10))

    def test_a_stopped_peer_gives_a_lower_bound(self):
        ours, theirs = Measurement("a", FANO, "none", 0.5), Measurement("b", FANO, "undecided", 30)
        self.assertEqual(ratio(theirs, ours), "> 60×")

    def test_a_hung_program_is_killed(self):
        with self.assertRaises(Hung):
            run(["sleep", "60"], 0.05)


class Journal(unittest.TestCase):
    def test_it_survives_a_crash_and_resumes_after_a_cut(self):
        instances = [FANO, Params(9, 3, 1), Params(13, 3, 1)]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "journal"

            def tags(tag):
                answers = journal.answers(path, [sys.executable, "-c", SOLVER, tag], instances, 60)
                return [answer.get("tag", answer["verdict"]) for answer in answers.values()]

            self.assertEqual(tags("old"), ["old", "failed", "old"])
            path.write_text(path.read_text()[:-5])
            self.assertEqual(tags("new"), ["old", "failed", "new"])
            self.assertEqual(tags("newer"), ["old", "failed", "new"])


class Page(unittest.TestCase):
    def test_each_section_replaces_its_own_part_only(self):
        text = page.PAGE.read_text()
        for name in SECTIONS:
            text = page.with_part(page.with_part(text, name, "STALE"), name, f"FRESH {name}\n")
        self.assertNotIn("STALE", text)
        for name in SECTIONS:
            self.assertEqual(text.count(f"FRESH {name}\n"), 1)
