"""The HTTP interface, as other programs use it."""

import base64
import io
import json
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import jsonschema
import openapi_spec_validator
import openpyxl
import pytest
import slotwise
from serving import COMMAND, serve

LESSONS = [{"id": "maths", "start": "9:00", "end": "10:30"}, {"id": "art", "start": "10:00", "end": "11:00"}]
ONE_ROOM = {"bookings": LESSONS, "resources": [{"id": "hall"}]}
on_linux = pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="reads the server's figures from /proc")


@pytest.fixture
def server():
    with serve() as running:
        yield running


def figure(server, name):
    return int(re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1])


def eventually(holds):
    """Waits far longer than it should ever take, since this is no test of speed."""
    deadline = time.monotonic() + 40
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()


def test_the_answer_is_that_of_the_package(server, root):
    def upload(name):
        return {"name": name, "base64": base64.b64encode((root / "examples/festival" / name).read_bytes()).decode()}

    folder, options = root / "examples/festival", {"gap": "10m", "prefer": ["least-delay"], "what_if": True}
    wanted = slotwise.fit(folder / "talks.csv", resources=folder / "stages.csv", **options)
    body = {"jobs": upload("talks.csv"), "resources": upload("stages.csv"), "closed": None, **options}
    assert server.ask("/v1/fit", body) == (200, json.loads(wanted.render("json")))
    assert server.ask("/v1/fit", {**body, "format": "csv"}) == (200, wanted.render("csv"))
    assert (
        openpyxl.load_workbook(io.BytesIO(server.ask("/v1/fit", {**body, "format": "xlsx"})[1]))["Plan"].max_row == 11
    )
    assert (
        server.ask("/v1/fit", {**body, "what_if": False, "check": json.loads(wanted.render("json"))})[1]["status"]
        == "valid"
    )
    assert server.ask("/v1/split", {"events": LESSONS, "from": "8:00", "for_": "A"})[0] == 200


def test_an_impossible_problem_is_a_result_unless_the_format_needs_a_plan(server):
    status, result = server.ask("/v1/assign", {**ONE_ROOM, "all": True})
    assert (status, result["conflicts"][0]["ids"]) == (200, ["maths", "art"])
    status, refusal = server.ask("/v1/assign", {**ONE_ROOM, "all": True, "format": "csv"})
    assert status == 422 and refusal["error"].startswith("Impossible")


@pytest.mark.parametrize(
    ("body", "told"),
    [
        (b"", "not one JSON object"),
        (b"[]", "not one JSON object"),
        (b'{"bookings": [], "gap": ' + b"[" * 500 + b"]" * 500 + b"}", "cannot be read"),
        ({"jobs": LESSONS}, 'there is no "bookings"'),
        ({"bookings": [1, 2]}, "is no table"),
        ({"bookings": [{"start": 2, "end": 1}]}, '<bookings>, record 1, column "end"'),
        ({"bookings": {"name": "mine.csv", "text": "start,end\n2,1\n"}}, 'mine.csv, line 2, column "end"'),
        ({"bookings": {"base64": "?"}}, "not valid base64"),
        ({**ONE_ROOM, "machines": 2}, 'assign has no keyword "machines"'),
        ({**ONE_ROOM, "all": "no"}, "true or false"),
        ({**ONE_ROOM, "gap": ["1m", "2m"]}, "one text or number"),
        ({**ONE_ROOM, "prefer": "cheapest"}, "fewest-upgrades"),
        ({**ONE_ROOM, "format": "pdf"}, "no such format"),
    ],
)
def test_bad_input_gets_its_reason(server, body, told):
    status, refusal = server.ask("/v1/assign", body)
    assert status == 400 and told in refusal["error"]


def test_no_request_names_a_file(server, tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("id,start,end,resource\nprivate,1,2,hall\n")
    tables = [
        "bookings",
        "resources",
        "resources_",
        "closed",
        "open",
        "add",
        "pins",
        "previous",
        "check",
        "output",
        "o",
    ]
    for keyword in tables:
        for table in (str(own), "-", {"path": str(own)}, {"name": str(own)}):
            status, refusal = server.ask("/v1/assign", {"bookings": LESSONS, keyword: table})
            assert status == 400 and "private" not in refusal["error"], keyword
    assert server.ask("/v1/assign", {"bookings": {"name": str(own), "text": ""}})[1]["plan"] == []


def test_only_the_token_and_the_servers_own_name_get_in(server):
    for wrong in ("", "Bearer", f"Bearer {server.token[:-1]}", f"Bearer {server.token}0", f"Basic {server.token}"):
        assert server.ask("/v1/assign", ONE_ROOM, Authorization=wrong)[0] == 401
        assert server.ask("/page/examples", Authorization=wrong)[0] == 401
    assert [server.ask(path, None, "GET")[0] for path in ("/", "/?token=0", f"/?token={server.token}")] == [
        401,
        401,
        200,
    ]
    own = f"127.0.0.1:{server.port}"
    for foreign in ({"Host": f"example.test:{server.port}"}, {"Host": "127.0.0.1"}, {"Host": f"{own}.example.test"}):
        assert (
            server.ask("/v1/assign", ONE_ROOM, **foreign)[0]
            == server.ask("/openapi.json", None, "GET", **foreign)[0]
            == 403
        )
    for origin, status in [
        ("http://example.test", 403),
        ("null", 403),
        (f"https://{own}", 403),
        (f"http://{own}", 200),
    ]:
        assert server.ask("/v1/assign", ONE_ROOM, Origin=origin)[0] == status
    assert [server.ask("/v1/assign", None, "GET")[0], server.ask("/v1/sort", {})[0]] == [405, 404]
    with serve() as other:
        assert other.token != server.token and len(other.token) >= 32


def test_a_port_that_is_taken_is_an_error(server):
    second = subprocess.run(
        [COMMAND, "serve", "--port", str(server.port), "--no-browser"], capture_output=True, text=True
    )
    assert second.returncode == 2 and "--port 0" in second.stderr


def test_size_and_time_are_capped(server):
    assert server.ask("/v1/assign", b" " * (64 * 2**20 + 1))[0] == 413
    chunked = server.send("/v1/assign", None, **{"Transfer-Encoding": "chunked"})
    for _ in range(65):
        chunked.send(b"100000\r\n" + b" " * 2**20 + b"\r\n")
    assert chunked.getresponse().status == 413
    assert "cut to 300 s" in server.ask("/v1/assign", {**ONE_ROOM, "time_limit": "1h"})[1]["notes"][0]


@on_linux
def test_a_full_server_says_so_and_clients_that_leave_make_room(server, hard_jobs):
    clients = [server.send("/v1/fit", {"jobs": hard_jobs, "time_limit": 300}) for _ in range(4)]
    assert eventually(lambda: server.ask("/v1/assign", ONE_ROOM)[0] == 503)
    busy_threads = figure(server, "Threads")
    for client in clients:
        client.close()
    assert eventually(lambda: figure(server, "Threads") <= busy_threads - 4 * len(os.sched_getaffinity(0)))
    assert server.ask("/v1/assign", ONE_ROOM)[0] == 200


@on_linux
def test_two_hundred_requests_from_twenty_clients(server):
    def bookings(seed):
        random = Random(seed)
        starts = (random.randrange(3000) for _ in range(random.choice([10, 1000, 20_000])))
        return [{"start": start, "end": start + random.randint(1, 9)} for start in starts]

    bodies = [{"bookings": bookings(seed), "resources": [{"id": "room", "count": 3 + seed}]} for seed in range(10)]
    plans = [slotwise.assign(body["bookings"], resources=body["resources"]).plan for body in bodies]
    contents = [json.dumps(body).encode() for body in bodies]

    def one(number):
        kind, case = number % 7, number % 10
        if kind == 0:
            server.send("/v1/assign", contents[case]).close()
            return "left"
        headers = {1: {"Authorization": "Bearer 0"}, 2: {"Origin": "http://example.test"}}.get(kind, {})
        status, answer = server.ask("/v1/assign", contents[case][: -1 if kind == 3 else None], **headers)
        assert status in ({1: 401, 2: 403, 3: 400}.get(kind, 200), 503)
        assert answer["plan"] == plans[case] if status == 200 else answer["error"]
        return status

    assert [one(number) for number in range(4, 7)] == [200] * 3
    level = figure(server, "RssAnon")
    with ThreadPoolExecutor(20) as clients:
        statuses = list(clients.map(one, range(200)))
    assert statuses.count(200) > 20
    assert eventually(lambda: figure(server, "RssAnon") < level + 12_000), (level, figure(server, "RssAnon"))


def test_the_description_is_valid_and_has_every_option(server, root):
    description = server.ask("/openapi.json", None, "GET")[1]
    openapi_spec_validator.validate(description, base_uri=(root / "docs/openapi.json").as_uri())
    schemas, result_schema = description["components"]["schemas"], server.ask("/result.schema.json", None, "GET")[1]
    for path, operation in description["paths"].items():
        content = operation["post"]["requestBody"]["content"]["application/json"]
        jsonschema.validate(content["example"], {**content["schema"], "components": description["components"]})
        jsonschema.validate(server.ask(path, content["example"])[1], result_schema)
        own = schemas[content["schema"]["$ref"].rpartition("/")[2]]
        parts = [own, *(schemas[part["$ref"].rpartition("/")[2]] for part in own["allOf"])]
        keywords = {keyword.rstrip("_") for part in parts for keyword in part["properties"]} - set(own["required"])
        usage = subprocess.check_output([COMMAND, operation["post"]["operationId"], "--help"], text=True)
        assert keywords == {flag.replace("-", "_") for flag in re.findall(r"^      --([\w-]+)", usage, re.MULTILINE)}


def test_the_worked_example(server, root, tmp_path):
    """Runs the shell blocks of the page in turn. Each `text` block is what the one before it prints."""
    blocks = re.findall(r"```(sh|text)\n(.*?)```", (root / "docs/http.md").read_text(), re.DOTALL)
    script = "".join(text for kind, text in blocks if kind == "sh" and "slotwise serve" not in text)
    places = {**os.environ, "PORT": str(server.port), "TOKEN": server.token, "no_proxy": "*"}
    printed = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=places, text=True)
    assert printed == "".join(text for kind, text in blocks if kind == "text") != ""
