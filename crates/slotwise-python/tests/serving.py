"""Starts the server of the installed package, on loopback and away from the checkout."""

import http.client
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import parse_qs, urlsplit

import pytest

COMMAND = Path(sys.executable).with_name("slotwise")
ONE_FILE = Path(__file__).resolve().parents[3] / "dist/slotwise.html"


class Server:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, parse_qs(urlsplit(self.address).query)["token"][0]

    def send(self, path, body=None, method="POST", **headers):
        """Returns the connection, without waiting for the answer."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection.request(method, path, content, {"Authorization": f"Bearer {self.token}", **headers})
        return connection

    def ask(self, *words, **headers):
        """The status, and the body as an object if it is JSON."""
        connection = self.send(*words, **headers)
        response = connection.getresponse()
        content = response.read()
        connection.close()
        return response.status, json.loads(content) if "json" in response.headers["Content-Type"] else content


@contextmanager
def serve(port=0):
    with TemporaryDirectory() as folder:
        words = [COMMAND, "serve", "--port", str(port), "--no-browser"]
        places = {"HOME": folder, "TMPDIR": folder}
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=folder, env=places) as process:
            try:
                yield Server(process)
            finally:
                process.terminate()
        assert list(Path(folder).iterdir()) == [], "the server wrote to disk"


class OneFile:
    """Stands in for a server where the page is the file that `scripts/build-page` makes."""

    def __init__(self, path):
        self.path, self.address = path, path.as_uri()


@contextmanager
def one_file():
    if not ONE_FILE.exists() and "SLOTWISE_NEEDS_ONE_FILE" not in os.environ:
        pytest.skip(f"run scripts/build-page {ONE_FILE}")
    yield OneFile(ONE_FILE)
