"""Loads what the `cpnls` on PATH unfolds with pm4py, and plays it by pm4py's own firing rule."""

import json
import subprocess
import tempfile
import unittest
import warnings
from collections import Counter
from pathlib import Path

from pm4py.objects.petri_net.importer import importer
from pm4py.objects.petri_net.inhibitor_reset import semantics

SWITCHES = [[], ["--naive"], ["--no-quotient", "--names", "colors"]]


def played(text, switches):
    """The steps between token counts of the colored places, and what `unfold` said."""
    with tempfile.TemporaryDirectory() as folder:
        output, mapping = Path(folder, "out.pnml"), Path(folder, "map.json")
        command = ["cpnls", "unfold", "-", "-o", output, "--map", mapping, *switches]
        done = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
        origins = json.loads(mapping.read_text())
        with warnings.catch_warnings(action="ignore"):
            net, initial, _ = importer.apply(str(output))
    assert {place.name for place in net.places} == origins["places"].keys()
    assert {transition.label for transition in net.transitions} == origins["transitions"].keys()

    def counts(marking):
        totals = Counter()
        for place, tokens in marking.items():
            if "colors" in (origin := origins["places"][place.name]):
                totals[origin["place"]] += tokens
        return " ".join(f"{place}={tokens}" for place, tokens in sorted(totals.items()))

    steps, markings = set(), [initial]
    for marking in markings:
        for transition in semantics.enabled_transitions(net, marking):
            after = semantics.execute(transition, net, marking)
            name = origins["transitions"][transition.name]["transition"]
            steps.add((counts(marking), name, counts(after)))
            if after not in markings:
                markings.append(after)
    return steps, done.stderr.decode()


class Outputs(unittest.TestCase):
    def assert_steps(self, text, expected):
        for switches in SWITCHES:
            with self.subTest(switches=switches):
                self.assertEqual(played(text, switches)[0], expected)

    def test_an_inhibitor_arc_takes_no_token(self):
        self.assert_steps(
            """place go = 2; place lock; place done;
            transition t { in go; inhibit lock; inhibit done; out done; }
            transition l { in done; out lock; }""",
            {("go=2", "t", "done=1 go=1"), ("done=1 go=1", "l", "go=1 lock=1")},
        )

    def test_a_reset_arc_empties_every_color(self):
        self.assert_steps(
            """color A = 1..3; place p: A = A.all; place go = 1; place done;
            transition flush { in go; reset p; out done; }""",
            {("go=1 p=3", "flush", "done=1")},
        )

    def test_an_inhibitor_arc_sees_every_color(self):
        self.assert_steps(
            """color A = 1..3; var x: A; place idle: A = A.all; place busy: A;
            transition enter { in idle: x; inhibit busy; out busy: x; }
            transition leave if x > 1 { in busy: x; out idle: x; }""",
            {("idle=3", "enter", "busy=1 idle=2"), ("busy=1 idle=2", "leave", "idle=3")},
        )

    def test_unless_sees_one_color(self):
        self.assert_steps(
            """color A = 1..2; var x: A; place seen: A = 1'1;
            transition see { unless seen: x; out seen: x; }""",
            {("seen=1", "see", "seen=2")},
        )

    def test_dead_nodes_and_empty_places(self):
        self.assert_steps(
            """place a = 2; place b; place never; place alone;
            transition t { in a: 2; inhibit never; out b: 3; }
            transition dead { in never; out b; }""",
            {("a=2", "t", "b=3")},
        )
        self.assert_steps("place a; transition t { in a; }", set())

    def test_awkward_names(self):
        self.assert_steps(
            r"""net "<&\" net"; color E = enum { "a b", "<é>" }; var e: E;
            place "door <1> & \"key\"": E = E.all; place "page.0"; place "größe";
            transition "a0.i0" { in "door <1> & \"key\"": E.all; out "page.0"; }
            transition "1 -> 2" { in "page.0"; out "größe": 2; }""",
            {('door <1> & "key"=2', "a0.i0", "page.0=1"), ("page.0=1", "1 -> 2", "größe=2")},
        )

    def test_the_warning_about_thresholds_is_true(self):
        steps, said = played("place p = 1; transition t { inhibit p: 2; out p; }", [])
        self.assertEqual(steps, set())
        self.assertIn("pm4py", said)


if __name__ == "__main__":
    unittest.main()
