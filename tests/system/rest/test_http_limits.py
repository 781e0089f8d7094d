"""Bad and excessive requests, over HTTP and HTTPS: each gets a clear refusal and harms nobody."""

import gzip
import json
import re
import select
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest

from peers.bridge import Bridge
from peers.process import run_busbar
from peers.raw_http import Pump, RawClient, head, make_certificate
from peers.wait import wait_for

START = "POST /api/v1/devices/pump/commands/start"
STATE = "GET /api/v1/devices/pump/state"
MEGABYTE = 1 << 20
WORKERS = 32


@pytest.fixture(scope="module")
def bridges(tmp_path_factory):
    with ExitStack() as stack:
        started = {}
        for scheme in ("http", "https"):
            folder = tmp_path_factory.mktemp(scheme)
            pump = Pump(folder)
            stack.callback(pump.stop)
            http = {"tls": make_certificate(folder)} if scheme == "https" else {}
            bridge = started[scheme] = Bridge(folder, {**pump.config, "http": http})
            stack.callback(bridge.stop)
            bridge.pump = pump
            bridge.http.verify = http.get("tls", {}).get("certificate", True)
            bridge.wait_for_status("pump")
        yield started


@pytest.fixture(params=["http", "https"])
def bridge(request, bridges):
    bridge = bridges[request.param]
    bridge.pump.requests.clear()
    return bridge


@pytest.fixture
def raw(keep, bridge):
    return lambda *arguments, **options: keep(RawClient(bridge, *arguments, **options))


def post(body, *headers):
    return head(START, f"Content-Length: {len(body)}", *headers) + body


def chunked(*chunks):
    return head(START, "Transfer-Encoding: chunked") + b"".join(
        b"%x\r\n%s\r\n" % (len(chunk), chunk) for chunk in [*chunks, b""])


def assert_problem(answer, status, cause=""):
    assert (answer.status, answer.headers["Content-Type"]) == (status, "application/problem+json")
    problem = json.loads(answer.body)
    assert problem["status"] == status and cause in problem["detail"]


REFUSED = {
    "long path": (head("GET /api/v1/devices/" + "a" * 8000), 414, "request line"),
    "endless request line": (b"GET /" + b"a" * MEGABYTE, 414, "request line"),
    "endless header": (head(STATE)[:-2] + b"X: " + b"a" * MEGABYTE, 431, "16384"),
    "endless headers": (head(STATE)[:-2] + b"X: a\r\n" * 100_000, 431, "16384"),
    "many headers": (head(STATE, *(f"X{n}: a" for n in range(101))), 431, "100 headers"),
    "long body": (post(b" " * (MEGABYTE + 1)), 413, "1048576"),
    "long body, unsent": (head(START, "Content-Length: " + "9" * 30), 413, "1048576"),
    "long chunked body": (chunked(*[b" " * 65536] * 17), 413, "1048576"),
    "endless chunk size": (chunked()[:-5] + b"0" * 3 * MEGABYTE, 400, "chunks"),
    "bad chunk": (chunked()[:-5] + b"zz\r\n{}\r\n", 400, "chunks"),
    "gzip bomb": (post(gzip.compress(b" " * 20 * MEGABYTE), "Content-Encoding: gzip"), 415, ""),
    "multipart": (post(b"--x--", "Content-Type: multipart/form-data; boundary=x"), 415, ""),
    "deep nesting": (post(b'{"a":' + b"[" * 100_000), 400, "32"),
    "two lengths": (post(b"{}", "Content-Length: 0"), 400, "Content-Length"),
    "negative length": (head(START, "Content-Length: -1"), 400, "Content-Length"),
    "length and chunks": (post(b"0\r\n\r\n", "Transfer-Encoding: chunked"), 400, "rules out"),
    "other coding": (head(START, "Transfer-Encoding: gzip, chunked"), 400, "chunked"),
    "blank before colon": (head(START, "Content-Length : 2") + b"{}", 400, "Name: value"),
    "folded header": (head(START, "X: a", " b"), 400, "Name: value"),
    "lone CR": (head(START, "X: a\rContent-Length: 2"), 400, "control character"),
    "no host": (f"{START} HTTP/1.1\r\n\r\n".encode(), 400, "Host"),
    "unknown method": (head("BREW /"), 400, "request line"),
    "not HTTP": (b"\x16\x03\x01\x02\x00", 400, "not an HTTP request"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_request_is_refused_with_its_cause(bridge, raw, case):
    request, status, cause = REFUSED[case]
    assert_problem(raw(request).answer(), status, cause)
    assert bridge.values("pump")["voltage"] == 230.1
    assert not bridge.pump.writes


ACCEPTED = {
    "no body and no length": head(START),
    "the longest body": post(b"{}".ljust(MEGABYTE)),
    "curl -d over 8 KB": post(b"{}".ljust(20_000),
                              "Content-Type: application/x-www-form-urlencoded"),
    "chunks": chunked(b"{", b"}"),
    "one long header": head(START, "Cookie: " + "a" * 15_000),
    "LF line ends": head(START).replace(b"\r", b""),
    "HTTP/1.0": f"{START} HTTP/1.0\r\n\r\n".encode(),
}


@pytest.mark.parametrize("case", ACCEPTED)
def test_an_unusual_request_within_the_limits_is_served(bridge, raw, case):
    assert json.loads(raw(ACCEPTED[case]).answer().body)["status"] == "done"
    assert len(bridge.pump.writes) == 1


@pytest.mark.parametrize("line, header, status", [
    (START, "Origin: http://other.example", b"403"),
    (START, "Content-Encoding: gzip", b"415"),
    ("POST /nowhere", "X: a", b"404"),
    ("PUT /api/v1/devices", "X: a", b"405"),
    ("OPTIONS /api/v1/devices", "X: a", b"204"),
    (STATE, "X: a", b"200"),
])
def test_an_unread_body_never_runs_as_the_next_request(bridge, raw, line, header, status):
    hidden = head(START)
    received = raw(head(line, header, f"Content-Length: {len(hidden)}") + hidden).rest()
    assert re.findall(rb"HTTP/1\.1 (\d+)", received) == [status]
    assert not bridge.pump.writes


def test_a_body_that_is_cut_short_does_not_act(bridge, raw):
    client = raw(head(START, "Content-Length: 20000") + b"{}")
    with socket.fromfd(client.socket.fileno(), socket.AF_INET, socket.SOCK_STREAM) as beneath_tls:
        beneath_tls.shutdown(socket.SHUT_WR)
    wait_for(lambda: "cut short" in str(bridge.events(limit=1)), "the refusal's audit event")
    assert not bridge.pump.writes


def test_a_client_that_expects_continue_is_told_to(raw):
    client = raw(head(START, "Content-Length: 2", "Expect: 100-continue"))
    assert client.socket.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
    client.send(b"{}")
    assert client.answer().status == 200


def test_one_connection_carries_many_requests_in_order(raw):
    received = raw((head(STATE) + head("GET /nowhere")) * 100
                   + head(STATE, "Connection: close")).rest()
    assert re.findall(rb"HTTP/1\.1 (\d+)", received) == [b"200", b"404"] * 100 + [b"200"]


@pytest.mark.parametrize("header", ["Range: bytes=0-3", "Range: bytes=" + "0-1," * 3500 + "0-1",
                                    "Range: nonsense", "Accept-Encoding: br, gzip"],
                         ids=lambda header: header[:20])
def test_an_answer_is_whole_and_plain(raw, header):
    answer = raw(head(STATE, header)).answer()
    assert (answer.status, answer.headers["Content-Encoding"]) == (200, None)
    assert json.loads(answer.body)["values"]["voltage"] == 230.1


def test_text_from_the_request_stays_out_of_the_headers(raw):
    answer = raw(head("GET /api/v1/devices/%0d%0aX-Evil:%20%ff%00" + "a" * 3900)).answer()
    assert_problem(answer, 404, "X-Evil")
    assert set(answer.headers) == {"Cache-Control", "Connection", "Content-Length", "Date",
                                   "Content-Type", "X-Content-Type-Options"}


def test_http_1_0_gets_a_long_answer_without_chunks(raw):
    assert json.loads(raw(b"GET /openapi.json HTTP/1.0\r\n\r\n").rest().split(b"\r\n\r\n")[1])


def test_commands_run_beside_a_crowd_of_slow_clients(bridge, raw):
    def threads():
        return len(list(Path(f"/proc/{bridge.pid}/task").iterdir()))
    before = threads()
    for unfinished in (b"", head(STATE)[:-2], post(b"{}")[:-1], post(b" " * 20_000)[:100],
                       head("GET /api/v1/stream")):
        crowd = [raw(unfinished) for _ in range(WORKERS + 2)]
    assert {client.begin_answer().status for client in crowd} <= {200, 503}
    assert bridge.run("pump", "start")["status"] == "done"
    assert threads() == before


def test_streams_are_capped_and_a_closed_one_frees_its_place(bridge, raw):
    def open_stream():
        client = raw(head("GET /api/v1/stream"))
        return client.begin_answer().status == 200 and client
    streams = [wait_for(open_stream) for _ in range(16)]
    assert_problem(raw(head("GET /api/v1/stream")).answer(), 503, "16 streams")
    assert bridge.run("pump", "start")["status"] == "done"
    streams[0].stop()
    wait_for(open_stream)


def test_the_longest_silent_connection_makes_room(bridges, keep):
    # Far more than the 512, because their threads begin to wait in no exact order.
    crowd = [keep(RawClient(bridges["http"], b"G")) for _ in range(800)]
    assert crowd[0].rest() == b""  # Its deadline would have come with a 408.
    assert bridges["http"].run("pump", "start")["status"] == "done"


def test_a_trickling_request_meets_its_deadline(bridges, keep):
    clients = [keep(RawClient(bridge, start)) for bridge in bridges.values()
               for start in (head(STATE)[:-2] + b"X: ", head(START, "Content-Length: 9999"),
                             head(START, "Content-Length: 99999"))]
    silent = keep(RawClient(bridges["http"]))

    def deadline_passed():
        for client in clients:
            client.send(b" ")
        return select.select([silent.socket], [], [], 0)[0]
    wait_for(deadline_passed)
    assert silent.rest() == b""
    for client in clients:
        assert_problem(client.answer(), 408, "10 s")


def test_a_second_bridge_cannot_share_the_port(bridges, tmp_path):
    port = bridges["http"].port
    config = tmp_path / "second.yaml"
    config.write_text(json.dumps({**bridges["http"].config, "data_dir": str(tmp_path),
                                  "http": {"listen": f"127.0.0.1:{port}"}}))
    assert f"127.0.0.1:{port}: Address already in use" in run_busbar(
        "run", "-c", config, status=1).stderr
