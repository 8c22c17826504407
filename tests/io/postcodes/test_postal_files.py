"""Reading a postal file, and fetching one from a server on loopback."""

import io
import threading
import time
import zipfile
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from pydantic import TypeAdapter

from planner.io.config.demand import Postcodes
from planner.io.postcodes import download, geonames
from planner.io.postcodes.download import country_file
from planner.io.postcodes.geonames import parse_postal_file, read_postal_file
from planner.io.roads.cache import read_only
from planner.io.roads.fetching import fetching
from planner.model.control import Deadline, no_progress
from planner.model.errors import InputError, PlannerError

ROW = "NO\t0150\tOslo\t\t\t\t\t\t\t59.91\t10.75\t4\n"


def zipped(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "About")
        archive.writestr("NO.txt", text)
    return content.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.end_headers()
        with suppress(ConnectionError):  # the client may hang up on a bad answer
            while self.server.pause and not self.server.over.wait(self.server.pause):
                self.wfile.write(b" ")
            self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.asked, http.status, http.body, http.pause = [], 200, zipped(ROW), 0
        http.over = threading.Event()
        monkeypatch.setenv(download.ADDRESS_VARIABLE, f"http://127.0.0.1:{http.server_port}/")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.over.set()
        http.shutdown()


@pytest.mark.parametrize(
    ("given", "code"), [("us", "US"), ("NO", "NO"), (False, "NO"), ("uk", "GB")]
)
def test_two_letters_are_a_country(given, code):
    assert TypeAdapter(Postcodes).validate_python(given) == code


def test_anything_else_is_a_file(tmp_path):
    found = TypeAdapter(Postcodes).validate_python("US.txt", context={"folder": tmp_path})
    assert found == tmp_path / "US.txt"


def test_a_country_is_fetched_once(server, tmp_path):
    assert country_file("NO") == country_file("NO") == tmp_path / "slot-planner/postcodes/NO.zip"
    assert read_postal_file(country_file("NO")).points.tolist() == [[59.91, 10.75]]
    assert server.asked == ["/NO.zip"]


def test_a_run_that_writes_nothing_leaves_the_cache_alone(server, tmp_path):
    with read_only():
        assert country_file("NO").read_bytes() == country_file("NO").read_bytes() == server.body
    assert len(server.asked) == 1
    assert not list(tmp_path.iterdir())


def test_a_cache_that_cannot_be_written_is_a_warning(server, tmp_path, caplog):
    (tmp_path / "slot-planner").touch()
    assert country_file("NO").read_bytes() == server.body
    assert "cannot be kept" in caplog.text


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ({"status": 503}, "503"),
        ({"status": 404}, "no postal file for NO"),
        ({"body": b"<html>Sign in</html>"}, "not a postal file"),
        ({"body": zipped(ROW)[:-30]}, "not a postal file"),
        ({"body": b"x" * 1001}, "over the limit"),
    ],
)
def test_a_bad_answer_is_not_kept(server, tmp_path, monkeypatch, answer, fault):
    monkeypatch.setattr(download, "MAX_BYTES", 1000)
    vars(server).update(answer)
    with pytest.raises(PlannerError, match=fault):
        country_file("NO")
    assert not list(tmp_path.iterdir())


def test_a_trickle_ends_with_the_time_limit(server):
    server.pause, start = 0.1, time.monotonic()
    with fetching(Deadline(0.3), no_progress), pytest.raises(PlannerError, match="time limit"):
        country_file("NO")
    assert time.monotonic() - start < 5


def test_with_no_network_the_error_says_which_file_to_get(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(PlannerError, match=r"export/zip/NO\.zip .*demand\.postcodes to NO\.zip"):
        country_file("NO")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (ROW + "\nzip,lat,lon\n", "row 3: this is not a row"),
        (ROW + ROW.replace("59.91", "north"), "row 2: cells 10 and 11"),
        (ROW.replace("59.91", "95"), "row 1: cells 10 and 11"),
        (ROW + ROW.replace("NO", "SE"), r"several countries \(NO, SE\)"),
        (ROW.replace("59.91", ""), "no postcode with a place"),
        ("", "no postcode with a place"),
    ],
)
def test_a_bad_file_is_refused(text, fault):
    with pytest.raises(InputError, match=f"NO.txt.*{fault}"):
        parse_postal_file(text.encode(), "NO.txt")


def test_a_zip_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(geonames, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="bytes unpacked"):
        parse_postal_file(zipped(ROW * 100), "NO.zip")
