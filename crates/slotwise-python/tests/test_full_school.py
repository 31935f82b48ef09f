"""Changes to a school in which nearly every move pushes others."""

import json
import os
import statistics
import subprocess
from random import Random

import pytest
from serving import COMMAND


@pytest.fixture
def solve(full_school, tmp_path):
    def run(*more, threads=2):
        words = [COMMAND, *full_school, "--format", "json", "--time-limit", "10m", *more]
        environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
        return json.loads(subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True).stdout)

    return run


def test_a_pin_moves_few_lessons_or_has_a_small_conflict(solve, tmp_path):
    before, random, moved = solve(), Random(1), []
    (tmp_path / "before.json").write_text(json.dumps(before))
    for lesson, other in (random.sample(before["plan"], 2) for _ in range(12)):
        (tmp_path / "pins.csv").write_text(f"id,start\n{lesson['id']},{other['start']}\n")
        after = solve("--previous", "before.json", "--pins", "pins.csv", "--time-limit", "20")
        if after["plan"]:
            starts = [{(own["id"], own["start"]) for own in result["plan"]} for result in (before, after)]
            moved.append(len(starts[1] - starts[0]))
        else:
            assert all(len(conflict["ids"]) <= 40 for conflict in after["conflicts"])
    assert len(moved) >= 6 and statistics.median(moved) <= 10 and max(moved) <= 50, moved


def test_a_quick_run_is_the_same_on_any_number_of_cores(solve):
    assert solve(threads=1)["plan"] == solve(threads=7)["plan"] != []
