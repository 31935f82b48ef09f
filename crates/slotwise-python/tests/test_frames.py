"""Frames in, and the same frames out with the plan."""

import pickle
import subprocess
import sys
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random
from zoneinfo import ZoneInfo

import numpy
import pandas
import polars
import pyarrow
import pytest
import slotwise
from slotwise import _cells

OSLO = ZoneInfo("Europe/Oslo")
STAYS = {"id": [30, 10, 20], "start": [1, 2, 3], "end": [5, 4, 6], "value": [5, 1, 5]}
FORMS = [
    pandas.DataFrame,
    polars.DataFrame,
    pyarrow.table,
    lambda own: pyarrow.table(own).to_pandas(types_mapper=pandas.ArrowDtype),
]


def test_a_pandas_frame_comes_back_with_its_index_and_types():
    frame = pandas.DataFrame(STAYS, index=["x", "x", "y"]).astype({"id": "int16", "value": "float32"})
    frame["resource"] = pandas.Categorical([None, None, 102])
    result, original = (
        slotwise.assign(frame, resources=pandas.DataFrame({"id": [101, 102]}), what_if=True),
        frame.copy(),
    )
    frame["id"] = [1, 2, 3]
    joined = result.join()
    pandas.testing.assert_frame_equal(joined.iloc[:, :5], original.rename(columns={"resource": "input resource"}))
    assert joined["resource"].tolist() == [101, pandas.NA, 102] and joined["what_if"].tolist() == [10, 6, 10]
    assert joined["reason"].notna().tolist() == [False, True, False]
    assert result.to_frame()["id"].tolist() == ["30", "10", "20"]


@pytest.mark.parametrize("form", [pandas.DataFrame, polars.DataFrame, polars.LazyFrame])
def test_empty_rows_stay_and_quantities_repeat(form):
    columns = {"id": [7, None, 8], "start": [1, None, 1], "end": [2, None, 2], "quantity": [2, None, 1]}
    joined = slotwise.assign(form(columns), add=[{"id": "more", "start": 5, "end": 6}]).join()
    assert [_cells.text(own) for own in joined["id"].to_list()] == ["7", "7", "", "8"]
    assert sorted(_cells.text(own) for own in joined["resource"].to_list()) == ["", "1", "2", "3"]


@pytest.mark.parametrize("form", [pandas.DataFrame, polars.DataFrame])
def test_times_are_joined_in_the_zone_of_the_frame(form):
    nine, hour = datetime(2027, 3, 1, 9, tzinfo=OSLO), timedelta(hours=1)
    frame = form({"earliest": [nine] * 3, "deadline": [nine + 2 * hour] * 3, "duration": [hour] * 3})
    joined = slotwise.fit(frame, require=[1, 2]).join()
    assert {own.isoformat() for own in joined["start"].to_list()[:2]} == {nine.isoformat(), (nine + hour).isoformat()}
    assert _cells.text(joined["start"].to_list()[2]) == ""


def test_a_pickled_result_joins_only_the_frame_that_was_planned():
    frame = pandas.DataFrame(STAYS).set_index("id")
    result = slotwise.assign(frame)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert copy.join(frame).equals(result.join())
    for other in (frame.sort_index(), frame.head(2)):
        with pytest.raises(ValueError, match="not the frame"):
            copy.join(other)
    with pytest.raises(TypeError, match="to_frame"):
        slotwise.assign(STAYS).join()
    with pytest.raises(ValueError, match="no plan"):
        slotwise.assign(frame, resources=[{"id": "only"}], all=True).join()


def test_a_float32_keeps_the_digits_that_were_written():
    prices = numpy.array([19.99], "float32")
    columns = [prices, list(prices), pandas.Series(prices, dtype="Float32"), pandas.Series(prices, dtype="category")]
    tables = [{"start": [1], "end": [2], "value": column} for column in columns]
    for table in [*tables, *(form(tables[0]) for form in FORMS)]:
        assert slotwise.assign(table).value == 19.99


def cells_as_read(table):
    return [line.rsplit(",", 3)[0] for line in slotwise.assign(table).render("csv").decode().splitlines()]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "cells",
    [
        ["a", None, "ü, b"],
        [True, None, False],
        [-(2**62), 0, 7],
        [0.1 + 0.2, None, -1e-7, 2.0, 1e20, float("inf")],
        [date(2027, 3, 1), None, date(1, 1, 1)],
        [datetime(2027, 3, 1), None, datetime(1960, 3, 1, 9, 30, 0, 123_456)],
        [datetime(2027, 3, 1, tzinfo=OSLO), None, datetime(2027, 10, 31, 2, 30, fold=1, tzinfo=OSLO)],
        [time(9, 30), None, time(23, 59, 59, 999_999)],
        [Decimal("1.25"), None, Decimal("-3.75")],
        [["a", "b"], None, []],
        [None, None],
    ],
)
def test_a_column_reads_as_its_cells_do_one_by_one(form, cells):
    times = {"start": list(range(len(cells))), "end": list(range(1, len(cells) + 1))}
    one_by_one = [_cells.text(cell).replace("-1e-07", "-0.0000001") for cell in cells]
    assert cells_as_read(form({**times, "note": cells})) == cells_as_read({**times, "note": one_by_one})


def test_floats_have_fifteen_digits():
    random = Random(1)
    floats = [round(random.uniform(1, 9) * 10 ** random.randint(-4, 12), random.randint(0, 8)) for _ in range(3000)]
    floats = [number for number in floats if len(repr(number)) < 17] + [0.001, 99.99999999999999, 999.999999999999]
    read = cells_as_read({"start": [1] * len(floats), "end": [2] * len(floats), "note": numpy.array(floats)})
    assert [float(line.split(",")[2]) for line in read[1:]] == [float(f"{number:.15g}") for number in floats]


def test_slices_chunks_categories_and_odd_columns():
    whole = polars.DataFrame({**STAYS, "kind": ["a", "b", None], "odd": [{"x": 1}] * 3, "wait": [timedelta(1)] * 3})
    pieces = polars.concat([whole.slice(1, 2), whole.slice(0, 1)], rechunk=False).cast({"kind": polars.Categorical})
    assert cells_as_read(pieces) == cells_as_read(pieces.to_dicts())
    assert cells_as_read(pieces.drop("odd").to_arrow().slice(1)) == cells_as_read(pieces.drop("odd").to_dicts()[1:])
    with pytest.raises(TypeError, match="structs"):
        slotwise.assign(pieces.to_arrow())
    with pytest.raises(ValueError, match="differ in length"):
        slotwise.assign({"start": [1, 2], "end": [3]})


def test_a_fault_names_its_row_far_down_a_frame():
    frame = pandas.DataFrame({"start": range(20_000), "end": [*range(1, 20_000), 0]})
    with pytest.raises(slotwise.InputError, match='record 20000, column "end"'):
        slotwise.assign(frame)


def test_pandas_needs_no_pyarrow():
    script = """import sys; sys.modules["pyarrow"] = None
import pandas, slotwise
times = pandas.to_datetime(["2027-03-01 09:00", "2027-03-01 10:00"]).tz_localize("Europe/Oslo")
frame = pandas.DataFrame({"id": ["a", "b"], "start": times, "duration": pandas.to_timedelta(["2h", "1h"])})
print(slotwise.assign(frame).join()["resource"].tolist())"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "['1', '2']\n"
