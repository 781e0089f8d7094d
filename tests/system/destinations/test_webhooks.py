"""Webhooks against a real web server. tests/webhook has the timing of the retries."""

import json
import re
import socket
import time
from email.header import decode_header, make_header
from urllib.parse import parse_qs

import jsonschema
import pytest
import yaml

from peers.preload import preload
from peers.process import ROOT, run_busbar
from peers.pump import ALARMS, pumps
from peers.raw_http import make_certificate
from peers.receiver import Receiver
from peers.wait import free_port, wait_for

SECRET = "s3cr3t"
PATH = f"/hook/{SECRET}+a,b%2F?key={SECRET}"
LOGIN = {"Authorization": f"Bearer {SECRET}"}
AWKWARD = 'Öl "low" \\ {device} & a=b+c%20\r\nX-Evil: 1 ' + "日本語" * 9


@pytest.fixture
def receiver(keep):
    return keep(Receiver())


@pytest.fixture
def config(pump):
    def make(device=None, **destinations):
        return {**pumps(pump.folder, pump.line.url, pump=device or {"name": "Well pump"},
                        other={}), "destinations": destinations}
    return make


def hook(url, **keys):
    return {"url": url + PATH, "headers": LOGIN, "devices": ["pump"], **keys}


def set_alarms(pump, bridge, *states):
    """Each state differs from the last in one alarm. Returns all alarm events of `pump`."""
    def events():
        return [event for event in bridge.events(device="pump") if "alarm" in event]
    for state in states:
        before = len(events())
        pump.registers[ALARMS] = state
        wait_for(lambda: len(events()) > before, "the alarm's event")
    return events()


def wait_for_state(bridge, id="phone", problem=None, **expected):
    def current():
        return next(each for each in bridge.get("destinations")["destinations"] if each["id"] == id)

    def reached():
        state = current()
        return (expected.items() <= state.items()
                and re.search(problem or "", state["problem"] or "") and state)
    state = wait_for(reached, lambda: f"{expected}, {problem!r} in {current()}")
    assert SECRET not in json.dumps(state) + bridge.log + bridge.request("GET", "/metrics").text
    return state


def test_alarms_and_offline_arrive_as_json_and_no_proxy_is_used(start_bridge, config, pump,
                                                                receiver, keep):
    proxy = keep(Receiver())
    bridge = start_bridge(config(phone=hook(receiver.url)),
                          env={"http_proxy": proxy.url, "HTTP_PROXY": proxy.url})
    wait_for_state(bridge, format="webhook", status="connected", problem=None)
    alarms = set_alarms(pump, bridge, 1, 0)
    pump.stop()
    offline = bridge.wait_for_events("offline", 1, device="pump")
    posts = receiver.wait_for_accepted(3)
    wait_for_state(bridge, outbox_events=0)
    assert [post.json for post in receiver.posts] == alarms + offline
    for post in posts:
        assert post.path == PATH
        assert post.headers["Host"] == receiver.url.removeprefix("http://")
        assert post.headers["Authorization"] == LOGIN["Authorization"]
        assert post.headers["Content-Type"] == "application/json"
        assert post.headers["Busbar-Event-Id"] == str(post.json["id"])
    assert proxy.posts == []


def test_a_name_stays_text_in_each_kind_of_body_and_in_a_header(start_bridge, config, pump,
                                                                receiver):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    bridge = start_bridge(config(
        {"name": "Well pump", "alarms": {"A1": AWKWARD}},
        text=hook(receiver.url + "/text", body="{device_name}: {text}",
                  headers={"Title": "{name}"}),
        json=hook(receiver.url + "/json", body='{"m": {"text": "{name}", "n": {id}}}'),
        form=hook(receiver.url + "/form", body="to=me&message={name}\n", headers=form)))
    [event] = set_alarms(pump, bridge, 1)
    posts = {post.path.split("/")[1]: post for post in receiver.wait_for_accepted(3)}
    assert posts["text"].text == f"Well pump: alarm A1 raised: {AWKWARD}"
    assert posts["text"].headers["Content-Type"] == "text/plain; charset=utf-8"
    title = posts["text"].headers["Title"]
    assert str(make_header(decode_header(title))) == AWKWARD.replace("\r\n", "  ")
    assert max(map(len, title.split())) <= 75 and "X-Evil" not in posts["text"].headers
    assert posts["json"].json == {"m": {"text": AWKWARD, "n": event["id"]}}
    assert posts["json"].headers["Content-Type"] == "application/json"
    assert parse_qs(posts["form"].text) == {"to": ["me"], "message": [AWKWARD]}


def test_events_wait_through_an_outage_and_a_kill(start_bridge, config, pump, keep):
    port = free_port()
    bridge = start_bridge(config(phone=hook(f"http://127.0.0.1:{port}", body="{device_name} {id}")))
    events = set_alarms(pump, bridge, 1, 3, 2, 0)
    wait_for_state(bridge, status="disconnected", problem="refused", outbox_events=4)
    bridge.kill()
    receiver = keep(Receiver(port))
    bridge.start()
    wait_for_state(bridge, status="connected", outbox_events=0)
    bridge.stop()
    bridge.start()
    events = set_alarms(pump, bridge, 1)
    assert [post.text for post in receiver.wait_for_accepted(5)] == [
        f"Well pump {event['id']}" for event in events]


@pytest.mark.parametrize("status, advice", [(307, "redirect"), (401, "token"), (400, "body")])
def test_a_mended_config_gets_every_event(start_bridge, config, pump, receiver, status, advice):
    receiver.status_for = lambda text: 200 if text.startswith("mended") else status
    bridge = start_bridge(config(phone=hook(receiver.url)))
    events = set_alarms(pump, bridge, 1, 0)
    wait_for_state(bridge, status="disconnected", problem=f"{status}.*{advice}", outbox_events=2)
    bridge.reload(config(phone=hook(receiver.url, body="mended {id}")))
    assert [post.text for post in receiver.wait_for_accepted(2)] == [
        f"mended {event['id']}" for event in events]
    assert {post.path for post in receiver.posts} == {PATH}


def test_an_event_that_is_always_refused_blocks_no_other(start_bridge, config, pump, receiver):
    receiver.status_for = lambda text: 422 if text == "A1" else 204
    bridge = start_bridge(config(phone=hook(receiver.url, body="{alarm}")))
    first = set_alarms(pump, bridge, 1, 3, 7)[0]
    assert [post.text for post in receiver.wait_for_accepted(2)] == ["A2", "A3"]
    assert f"giving up event {first['id']}" in bridge.log
    wait_for_state(bridge, status="connected", outbox_events=0)


def test_certificates_are_checked_in_both_directions(start_bridge, config, pump, keep, tmp_path):
    server, client = make_certificate(tmp_path, "server"), make_certificate(tmp_path, "client")
    receiver = keep(Receiver(tls=server))
    strict = keep(Receiver(tls=server, client=client))
    ca = {"ca": server["certificate"]}
    bridge = start_bridge(config(
        trusted=hook(receiver.url, tls=ca, body="trusted"),
        unchecked=hook(receiver.url, tls={"verify": False}, body="unchecked"),
        mutual=hook(strict.url, tls={**ca, "cert": client["certificate"], "key": client["key"]}),
        unknown=hook(receiver.url),
        misnamed=hook(receiver.url.replace("127.0.0.1", "localhost"), tls=ca),
        no_ca=hook(receiver.url, tls={"ca": server["key"]}),
        anonymous=hook(strict.url, tls=ca),
        plain=hook(keep(Receiver()).url.replace("http", "https"))))
    wait_for_state(bridge, "unknown", r"certificate is not accepted \(self.signed")
    events = set_alarms(pump, bridge, 1)
    for id, problem in {"misnamed": "hostname mismatch", "no_ca": "holds no PEM certificate",
                        "anonymous": "tls.cert", "plain": "https"}.items():
        wait_for_state(bridge, id, problem, status="disconnected", outbox_events=1)
    assert sorted(post.text for post in receiver.wait_for_accepted(2)) == ["trusted", "unchecked"]
    assert [post.json for post in strict.wait_for_accepted(1)] == events


def endless(start, piece):
    def answer(write):
        write(start)
        while True:
            write(piece)
    return answer


def test_no_answer_is_too_large_or_too_strange(start_bridge, config, pump, keep):
    answers = {
        "body": (endless(b"HTTP/1.1 200 OK\r\n\r\n", b"x" * 4096), None),
        "chunks": (endless(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n", b"1\r\nx\r\n"),
                   None),
        "headers": (endless(b"HTTP/1.1 503 No\r\n", b"A: b\r\n" * 100), "HTTP 503"),
        "status": (lambda write: write(b"HTTP/1.1 200 " + b"x" * 60000 + b"\r\n\r\n"), "too long"),
        "interim": (endless(b"", b"HTTP/1.1 100 Continue\r\n\r\n"), "too long"),
        "ssh": (lambda write: write(b"SSH-2.0\r\n"), "not HTTP"),
        "closed": (lambda write: None, "closed the connection"),
    }
    receivers = {id: keep(Receiver()) for id in answers}
    for id, (answer, _) in answers.items():
        receivers[id].raw_answer = answer
    bridge = start_bridge(config(**{id: hook(each.url) for id, each in receivers.items()}))
    set_alarms(pump, bridge, 1)
    for id, (_, problem) in answers.items():
        wait_for_state(bridge, id, problem, outbox_events=1 if problem else 0)


def test_receivers_that_hang_hold_up_no_other_and_no_stop(start_bridge, config, pump, receiver,
                                                          keep, tmp_path):
    def trickle(write):
        while not trickling.stopped.wait(0.05):
            write(b"H")
    trickling = keep(Receiver())
    trickling.raw_answer = trickle
    (tmp_path / "hang").touch()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        hanging = {"answer": f"http://{address}", "handshake": f"https://{address}",
                   "trickle": trickling.url, "lookup": f"http://phone.test:{receiver.server_port}"}
        bridge = start_bridge(
            config(phone=hook(receiver.url), **{id: hook(url) for id, url in hanging.items()}),
            env={**preload("hanging_lookup", tmp_path), "LOOKUP_HANGS": tmp_path / "hang"})
        set_alarms(pump, bridge, 1, 0)
        receiver.wait_for_accepted(2)
        trickling.wait_for_accepted(1)
        began = time.monotonic()
        assert bridge.stop() == 0
        assert time.monotonic() - began < 10, "the stop waited for the timeout of 15 s"
    bridge.write_config(config(**{id: hook(receiver.url) for id in hanging}))
    bridge.start()
    assert len(receiver.wait_for_accepted(10)) == 10


def check(tmp_path, destinations, status):
    file = tmp_path / "busbar.yaml"
    file.write_text(yaml.safe_dump({"name": "plant", "destinations": destinations}))
    done = run_busbar("check", "-c", file, status=status)
    assert SECRET not in done.stdout + done.stderr
    return done.stdout + done.stderr


def test_check_names_each_mistake_and_no_secret(tmp_path):
    url = "https://phone.test" + PATH
    mistakes = {
        "unknown placeholder {txt}; did you mean 'text'": {"body": "{txt}"},
        "unknown placeholder {device.name}": {"body": "{device.name}"},
        "single braces": {"body": "{{ text }}"},
        "not valid JSON": {"body": f'{{"token": "{SECRET}" "text": "{{text}}"}}'},
        "write it like '{": {"body": '{{"text": "{text}"}}'},
        "'body' must be one text": {"body": {"text": None}},
        "in 'Key': unknown placeholder": {"headers": {"Key": f"{{{SECRET}}}"}},
        "must be one line": {"headers": {"Key": f"{SECRET}\r\nX: y"}},
        "space after the colon": {"headers": {f"Key:{SECRET}": None}},
        "'headers' must be a map": {"headers": f"Key: {SECRET}"},
        "is for Busbar to set": {"headers": {"content-length": 5}},
        "given twice": {"headers": {"Title": "a", "title": "b"}},
        "did you mean 'alarm_raised'": {"events": ["alarm_rased"]},
        "'events' is empty": {"events": []},
        "'qos'; it is for MQTT": {"qos": 1},
        "'every'; a webhook gets events": {"every": "60s"},
        "'password'; a webhook logs in": {"password": SECRET},
        "no user or password": {"url": f"https://me:{SECRET}@phone.test/"},
        "takes no placeholders": {"url": url + "&m={text}"},
        "'url' is not valid": {"url": f"https:/phone.test/{SECRET}"},
        "has one URL": {"url": [url, url]},
        "no effect on a plain URL": {"url": "http://phone.test", "tls": {"verify": False}},
    }
    for message, keys in mistakes.items():
        assert message in check(tmp_path, {"phone": {"url": url, **keys}}, status=2)
    for misplaced in [url, {"phone": url}, {"phone": {"url": url.replace("https", "htps")}}]:
        check(tmp_path, misplaced, status=2)
    assert "phone: webhook at https://phone.test\n" in check(
        tmp_path, {"phone": {"url": url, "headers": LOGIN, "body": SECRET}}, status=0)


def test_the_recipes_of_the_manual_are_valid(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "webhooks.md").read_text()
    for name in re.findall(r"\$\{(\w+)", page):
        monkeypatch.setenv(name, f"https://phone.test/{SECRET}" if "URL" in name else SECRET)
    recipes = re.findall(r"```yaml\n(.*?)```", page, re.S)
    assert recipes
    schema = json.loads((ROOT / "config" / "busbar.schema.json").read_text())
    for recipe in map(yaml.safe_load, recipes):
        jsonschema.validate({"name": "plant", **recipe}, schema)
        assert "webhook at https://" in check(tmp_path, recipe["destinations"], 0)
