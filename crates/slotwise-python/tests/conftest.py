from pathlib import Path
from random import Random

import pytest
import slotwise

ROOT = Path(__file__).resolve().parents[3]

# Each bundled example: its verb, its tables by keyword, and its other options.
EXAMPLES = {
    "school": ("assign", {"": "lessons-with-film", "resources": "projectors"}, {"grades": "plain,hd"}),
    "hotel": (
        "assign",
        {"": "stays", "resources": "rooms", "closed": "repairs"},
        {"grades": ["standard", "superior", "suite"]},
    ),
    "festival": ("fit", {"": "talks", "resources": "stages", "closed": "lunch"}, {"gap": "10m"}),
    "concerts": ("split", {"": "concerts"}, {}),
}


@pytest.fixture
def root():
    return ROOT


@pytest.fixture(params=EXAMPLES)
def example(request):
    """Solves a bundled example, with each of its files passed through `convert`."""
    verb, tables, options = EXAMPLES[request.param]
    folder = ROOT / "examples" / request.param.replace("concerts", "festival")

    def solve(convert=lambda path: path, **more):
        converted = {keyword: convert(folder / f"{name}.csv") for keyword, name in tables.items()}
        return getattr(slotwise, verb)(converted.pop(""), **converted, **options, **more)

    return solve


@pytest.fixture
def hard_jobs():
    """Far too hard to prove."""
    releases = ((n, n * 7919 % 20_000) for n in range(4000))
    return [
        {"earliest": at, "deadline": at + 60 + n * 31 % 140, "duration": 5 + n * 13 % 23, "value": 1 + n * 17 % 19}
        for n, at in releases
    ]


@pytest.fixture
def full_school(tmp_path, monkeypatch):
    """Writes the benchmarks' school of 500 lessons, whose classes have hardly a free period. Returns its command."""
    monkeypatch.syspath_prepend(ROOT / "bench")
    import ruled_tables

    return ruled_tables.schools(1, Random(1)).write(tmp_path).split()


@pytest.fixture(params=["served", "in one file"])
def engine(request):
    return request.param
