"""Frames, workbooks, calendars and requests as they come from other programs."""

import http.client
import json
import socket
import time
import uuid
import zipfile
from datetime import date, datetime

import icalendar
import numpy
import openpyxl
import pandas
import pyarrow
import pytest
import slotwise
from serving import serve

TWO_AT_ONCE = {"id": ["a", "b"], "start": [1, 1], "end": [3, 3]}


@pytest.mark.parametrize("column", [list, pyarrow.array, lambda cells: pyarrow.chunked_array([cells]), pandas.Series])
def test_a_list_of_people_stays_a_list(column):
    def placed(*people):
        table = {**TWO_AT_ONCE, "who": list(people)}
        return len(slotwise.assign({header: column(cells) for header, cells in table.items()}).plan)

    assert placed(["Ames", "Boll"], ["Boll"]) == 1
    assert placed(["Smith, Ann"], ["Smith, Bob"]) == 2


def test_a_list_of_grades_stays_a_list():
    rooms = [{"id": "suite", "grade": "large, quiet"}]
    stays = [{"start": 1, "end": 2, "grade": "small"}]
    assert len(slotwise.assign(stays, resources=rooms, grades=["small", "large, quiet"]).plan) == 1


@pytest.mark.parametrize("column", [lambda days: days, list])
def test_a_deadline_in_days_includes_its_day(column):
    day = column(numpy.array(["2027-03-01"], dtype="datetime64[D]"))
    assert len(slotwise.fit({"earliest": day, "deadline": day}, duration="8h").plan) == 1


def test_columns_may_have_the_names_of_methods():
    frame = pandas.DataFrame({**TWO_AT_ONCE, "collect": ["x", "y"], "to_dicts": [1, 2]})
    assert list(slotwise.assign(frame).join()["collect"]) == ["x", "y"]


def test_columns_of_rare_types_are_carried():
    key = uuid.UUID(int=7)
    rare = {"key": pyarrow.array([key.bytes] * 2, pyarrow.uuid()), "half": numpy.array([1.5, 2], dtype="float16")}
    assert f"a,1,3,{key},1.5,".encode() in slotwise.assign(pyarrow.table({**TWO_AT_ONCE, **rare})).render("csv")


def test_the_new_keywords():
    talks = [{"id": "bees", "length": 45}, {"id": "odd", "length": "long"}]
    result = slotwise.fit(talks, unit="min", skip_faulty=True, now=datetime(2027, 3, 1, 9))
    assert [entry["end"] for entry in result.plan] == [datetime(2027, 3, 1, 9, 45)]
    assert "1 faulty row" in result.warnings[0]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book, path


def test_a_workbook_keeps_local_date_formats_and_every_digit(tmp_path):
    rows = [["start", "end", "latitude"], [date(2027, 3, 1), date(2027, 3, 2), 52.5200010000123]]
    book, path = workbook(tmp_path / "in.xlsx", Stays=rows)
    book["Stays"]["A2"].number_format = "mm-dd-yy"
    book.save(path)
    slotwise.assign(path).save(tmp_path / "plan.xlsx")
    styles = zipfile.ZipFile(tmp_path / "plan.xlsx").read("xl/styles.xml")
    assert b'numFmtId="14"' in styles and b"mm-dd-yy" not in styles
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]["C2"].value == 52.5200010000123


def test_a_grid_is_found_on_a_later_sheet(tmp_path):
    poll = [["Name", "9:00-10:00", "10:00-11:00"], ["Ada", "no", "yes"]]
    book, path = workbook(tmp_path / "in.xlsx", About=[["Title", "Remark"], ["Poll", "made up"]], Answers=poll)
    book.save(path)
    assert [entry["id"] for entry in slotwise.fit(path, duration="1h").plan] == ["Ada"]


def test_a_cell_that_no_workbook_holds_is_named():
    result = slotwise.assign({**TWO_AT_ONCE, "notes": ["", "x" * 40_000]})
    with pytest.raises(slotwise.InputError, match='record 2, column "notes"'):
        result.render("xlsx")


def test_an_empty_plan_is_a_valid_calendar():
    stays = [{"start": "2027-03-01", "end": "2027-03-02", "size": 9}]
    calendar = icalendar.Calendar.from_ical(slotwise.assign(stays, resources=[{"id": "a", "size": 1}]).render("ics"))
    assert [part.name for part in calendar.subcomponents] == ["VTIMEZONE"]


@pytest.fixture(scope="module")
def own_server():
    with serve() as server:
        yield server


def begin(server, path, length, *more):
    """A connection on which the head of a request has been sent."""
    client = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    lines = [f"POST {path} HTTP/1.1", f"Host: 127.0.0.1:{server.port}", f"Authorization: Bearer {server.token}"]
    client.sendall("\r\n".join([*lines, f"Content-Length: {length}", *more, "", ""]).encode())
    return client


def answer_on(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return response


def test_a_refusal_has_the_conflicts_and_a_mark_is_no_fault(own_server):
    stays = [{"id": name, "start": 1, "end": 2} for name in ("Ada", "Ben")]
    body = json.dumps({"bookings": stays, "resources": [{"id": "hall"}], "all": True, "format": "csv"})
    status, refusal = own_server.ask("/v1/assign", body.encode("utf-8-sig"))
    assert status == 422 and "Ada and Ben" in refusal["error"]
    assert "UTF-16" in own_server.ask("/v1/assign", body.encode("utf-16"))[1]["error"]


def test_a_client_that_does_not_wait_to_be_asked_still_sees_its_refusal(own_server):
    with begin(own_server, "/v1/assign", 80 << 20, "Expect: 100-continue") as client:
        client.sendall(bytes(80 << 20))
        assert answer_on(client).status == 413


def test_leaving_cancels_a_solve_even_after_a_line_end(own_server):
    lengths = [1009 + 37 * number * number % 991 for number in range(900)]
    jobs = [{"earliest": 7 * own, "deadline": 400_000 + own, "duration": own, "value": own + 3} for own in lengths]
    body = json.dumps({"jobs": jobs, "machines": 2, "prefer": "least-delay", "time_limit": 100}).encode()
    small = {"bookings": [{"start": 1, "end": 2}]}
    clients = [begin(own_server, "/v1/fit", len(body)) for _ in range(4)]
    for client in clients:
        client.sendall(body + b"\r\n")
    time.sleep(0.5)
    assert own_server.ask("/v1/assign", small)[0] == 503
    for client in clients:
        client.close()
    assert any(own_server.ask("/v1/assign", small)[0] == 200 for _ in range(5))


def test_slow_clients_are_let_go(own_server):
    """Both wait out the server's patience, so they share one test."""
    rows = "start,end,notes\n" + f"1,2,{'x' * 100_000}\n" * 300
    body = json.dumps({"bookings": {"text": rows}, "format": "csv"}).encode()
    with begin(own_server, "/v1/assign", len(body)) as deaf, begin(own_server, "/v1/assign", 10**6) as dripping:
        deaf.sendall(body)
        deaf.recv(1, socket.MSG_PEEK)
        dripping.settimeout(0.1)
        for _ in range(450):
            dripping.sendall(b" ")
            try:
                dripping.recv(1, socket.MSG_PEEK)
                break
            except TimeoutError:
                continue
        assert answer_on(dripping).status == 408
        time.sleep(5)
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            answer_on(deaf).read()
