"""A config that is refused: how it shows, and the start on the last good one."""

import json
import os
import signal
import socket
import stat
import subprocess

import pytest

from peers.broker import MqttClient
from peers.document import checked
from peers.process import BUSBAR, Process, run_busbar
from peers.pump import ALARMS, ROOT, pumps
from peers.raw_http import make_certificate
from peers.receiver import Receiver
from peers.sparkplug import Host, Tahu
from peers.wait import PATIENCE, wait_for

GOOD = {"problem": None, "since": None, "last_good": False}
SECRET = "Zq7hunter2Xv"


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "state" / "last-good.yaml"


@pytest.fixture
def config(pump, tmp_path):
    return pumps(tmp_path, pump.line.url, pump={})


@pytest.fixture
def start(start_bridge, copy):
    def started(config, **options):
        bridge = checked(start_bridge(config, arguments=["--last-good", copy], **options))
        wait_for(copy.exists, "the copy")
        return bridge
    return started


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        yield holder.getsockname()[1]


def restart(bridge):
    """Returns the state of the config, once the pump is read."""
    bridge.kill()
    bridge.start()
    bridge.wait_for_value("pump", "flow", 12.3)
    return bridge.get("bridge")["config"]


def gauges(bridge):
    lines = bridge.request("GET", "/metrics").text.splitlines()
    return [line for line in lines if line.startswith("busbar_config_")]


def test_a_typo_shows_through_a_power_cut_until_it_is_mended(start, pump, broker, client, copy):
    config = pump.config(broker.url)
    bridge = start(config)
    assert client.wait_for(f"{ROOT}/health").json["config"] == GOOD
    kept = copy.read_bytes()

    bridge.reload({**config, "time_zoen": "UTC"})
    refused = bridge.get("bridge")["config"]
    assert "unknown key 'time_zoen'" in refused["problem"] and not refused["last_good"]
    client.wait_for(f"{ROOT}/health", lambda message: message.json["config"] == refused)
    event = client.wait_for(f"{ROOT}/event").json
    assert (event["type"], event["device"]) == ("config_refused", None)
    assert event["problem"] == refused["problem"]

    status = restart(bridge)
    assert (status["problem"], status["last_good"]) == (refused["problem"], True)
    assert bridge.wait_for_events("config_refused", 2)[0] == event
    assert ",,config_refused," in bridge.request("GET", "events?format=csv").text
    assert gauges(bridge) == ["busbar_config_refused 1", "busbar_config_last_good 1"]
    bridge.reload_file()
    assert bridge.get("bridge")["config"] == status
    assert copy.read_bytes() == kept

    bridge.reload({**config, "time_zone": "Europe/Rome"})
    mended = bridge.get("bridge")
    assert (mended["config"], mended["time_zone"]) == (GOOD, "Europe/Rome")
    assert gauges(bridge) == ["busbar_config_refused 0", "busbar_config_last_good 0"]
    wait_for(lambda: client.on(f"{ROOT}/health")[-1].json["config"] == GOOD, "good health")
    assert "Europe/Rome" in copy.read_text()


@pytest.mark.parametrize("damage, problem", [
    ("rm bridge/busbar.yaml", "cannot be read"),
    (": > bridge/busbar.yaml", "'name' is missing"),
    (r"printf 'name: \377' > bridge/busbar.yaml", "not UTF-8"),
    ("rm -r profiles", "there is no folder"),
    ("rm profiles/pump.yaml", "unknown model 'pump'"),
    ("sed -i 's/scale: 0.1/scael: 0.5/' profiles/pump.yaml", "scael"),
])
def test_damaged_files_give_way_to_the_copy(start, config, tmp_path, damage, problem):
    bridge = start(config)
    subprocess.run(damage, shell=True, cwd=tmp_path, check=True)
    for _ in range(2):
        status = restart(bridge)
        assert problem in status["problem"] and status["last_good"]


@pytest.mark.parametrize("obstacle", ["port", "share", "certificate", "folder"])
def test_a_config_that_cannot_start_is_not_good(start, config, copy, taken_port, obstacle):
    bridge = start(config)
    kept = copy.read_bytes()
    address, no_pem = f"127.0.0.1:{taken_port}", str(bridge.config_file)
    line = {**config["buses"]["line"], "share": {"listen": address}}
    bridge.write_config({**config, **{
        "port": {"http": {"listen": address}},
        "share": {"buses": {"line": line}},
        "certificate": {"http": {"tls": {"certificate": no_pem, "key": no_pem}}},
        "folder": {"data_dir": f"{bridge.config_file}/data"}}[obstacle]})
    assert restart(bridge)["last_good"]
    assert copy.read_bytes() == kept
    assert bridge.stop() == 0


def test_the_copy_of_a_reload_has_its_rights_but_not_its_untried_ports(start, config, taken_port):
    tokens = {"new": {"secret": "new-token"}}
    bridge = start({**config, "http": {"tokens": {**tokens, "old": {"secret": "old-token"}}}},
                   token="new-token")
    with socket.create_server(("127.0.0.1", 0)) as holder:
        share = {"listen": f"127.0.0.1:{holder.getsockname()[1]}"}
        bridge.reload({**config, "buses": {"line": {**config["buses"]["line"], "share": share}},
                       "http": {"listen": f"127.0.0.1:{taken_port}", "tokens": tokens}})
        for _ in range(2):
            assert restart(bridge)["last_good"]
    revoked = bridge.request("GET", "bridge", headers={"Authorization": "Bearer old-token"})
    assert revoked.status_code == 401


def test_relative_paths_keep_their_meaning(keep, pump, tmp_path, copy):
    site = tmp_path / "site"
    site.mkdir()
    make_certificate(site)
    config = {**pumps(site, pump.line.url, pump={}), "name": "plant", "profiles": "profiles",
              "http": {"listen": "127.0.0.1:0",
                       "tls": {"certificate": "tls.crt", "key": "tls.key"}}}
    (site / "busbar.yaml").write_text(json.dumps(config))
    bridge = keep(Process([BUSBAR, "run", "--last-good", copy, "busbar.yaml"], cwd=site))
    bridge.wait_for_log("pump is online")
    bridge.stop()

    (site / "busbar.yaml").write_text("{")
    bridge = keep(Process([BUSBAR, "run", "--last-good", copy, "site/busbar.yaml"], cwd=tmp_path))
    bridge.wait_for_log("pump is online")
    assert f"its data in {site}/plant-data" in bridge.log and "https://" in bridge.log
    (site / "busbar.yaml").write_text(json.dumps(config))
    bridge.signal(signal.SIGHUP)
    bridge.wait_for_log("config reloaded")
    assert os.listdir(copy.parent) == [copy.name]


def test_the_copy_is_private_unexpanded_and_written_only_for_a_change(start, config, copy):
    config["http"] = {"tokens": {"scada": {"secret": "${SCADA_TOKEN}"}}}
    bridge = start(config, token=SECRET, env={"SCADA_TOKEN": SECRET}, umask=0)
    first = copy.stat()
    assert stat.S_IMODE(first.st_mode) == 0o600
    assert "${SCADA_TOKEN}" in copy.read_text() and SECRET not in copy.read_text()
    bridge.reload(config)
    assert restart(bridge) == GOOD
    assert (copy.stat().st_ino, copy.stat().st_mtime_ns) == (first.st_ino, first.st_mtime_ns)
    copy.chmod(0o644)
    bridge.reload(config)
    assert stat.S_IMODE(copy.stat().st_mode) == 0o600


def test_a_copy_that_cannot_be_written_stops_nothing(start_bridge, config, copy):
    copy.parent.write_text("a file in the place of the folder")
    bridge = start_bridge(config, arguments=["--last-good", copy])
    bridge.wait_for_value("pump", "flow", 12.3)
    assert "cannot keep the last good config" in bridge.log


def test_without_a_usable_copy_the_start_fails_and_says_why(start, config, copy):
    bridge = start({**config, "time_zone": "${ZONE}"}, env={"ZONE": "UTC"})
    bridge.stop()
    bridge.write_config({**config, "nonsense": 1})

    def error(kept=copy):
        return run_busbar("run", bridge.config_file, "--last-good", kept, status=2).stderr

    last_words = error().split("busbar run: ")[1]
    for part in (bridge.config_file, "'nonsense'", copy, "ZONE is not set"):
        assert str(part) in last_words
    copy.write_bytes(copy.read_bytes()[:-20])
    assert "damaged" in error()
    copy.unlink()
    assert "'nonsense'" in error() and not copy.exists()
    assert "names the config itself" in error(bridge.config_file)


def test_no_mistake_shows_a_secret(start_bridge):
    bridge = start_bridge({}, env={"HIDDEN": SECRET, "PEM": f"-----\n{SECRET}\n-----"})
    for mistake in [
            "time_zone: ${HIDDEN}",
            "time_zone: ${UNSET:SECRET}",
            "profiles: ${PEM}",
            "${HIDDEN}: 1",
            "buses: {line: {url: 'tpc://${HIDDEN}'}}",
            "buses: {line: {url: 'tcp://me:SECRET@127.0.0.1'}}",
            "http: {tokens: SECRET}",
            "http: {tokens: {scada: SECRET}}",
            "http: {tokens: [scada, SECRET]}",
            "http: {tokens: {scada: {secret:SECRET}}}",
            "http: {tokens: {scada: {SECRET}}}",
            "mqtt: mqtt://me:SECRET@127.0.0.1",
            "mqtt: {url: 'mqtt://127.0.0.1', password: abc,SECRET}",
            "mqtt: {url: 'mqtt://127.0.0.1', pasword SECRET}",
            "mqtt: {url: 'mqtt://127.0.0.1', password: \"SECRET}",
            "mqtt:\n  url: mqtt://127.0.0.1\n  qos: 1\n    password=SECRET",
            "destinations: {phone: {url: 'http://127.0.0.1', events: 'http://127.0.0.1/SECRET'}}"]:
        bridge.config_file.write_text(f"name: plant\n{mistake.replace('SECRET', SECRET)}\n")
        bridge.reload_file()
        problem = bridge.get("bridge")["config"]["problem"]
        assert problem.startswith(f"{bridge.config_file}:"), mistake
        assert "hunter2" not in problem + bridge.log, mistake

    bridge.reload({"mqtt": {"url": "mqtt://127.0.0.1", "password": "${MQTT_PASSWORD}"}})
    assert "MQTT_PASSWORD is not set" in bridge.get("bridge")["config"]["problem"]


def test_each_kind_of_destination_gets_the_event_and_the_next(start_bridge, keep, broker, pump):
    receiver = keep(Receiver())
    host = keep(Host(broker.port, keep(Tahu())))
    config = pump.config(broker.url, {"pump": {}, "neighbour": {}})
    hook = {"events": ["config_refused", "alarm_raised"], "body": "{device_name}/{device}: {text}"}
    config["destinations"] = {
        "cloud": {"url": broker.url, "format": "thingsboard", "username": "A1_TOKEN"},
        "scada": {"url": broker.url, "format": "sparkplug", "sparkplug": {"group": "factory"}},
        "tenant": {"url": broker.url, "prefix": "tenant", "devices": ["pump"]},
        "phone": {"url": f"{receiver.url}/all", **hook},
        "tenant_phone": {"url": f"{receiver.url}/tenant", "devices": ["pump"], **hook}}
    client = keep(MqttClient(broker.port, ["busbar/#", "tenant/#", "v1/#"]))
    bridge = start_bridge(config)
    host.wait_for("DBIRTH", "pump")
    client.wait_for("tenant/plant/health")

    config["devices"]["neighbour"]["unit"] = 1
    bridge.reload(config)
    [event] = bridge.wait_for_events("config_refused", 1)
    assert "neighbour" in event["problem"]
    pump.registers[ALARMS] = 1

    assert client.wait_for(f"{ROOT}/event").json == event
    assert client.wait_for("v1/devices/me/telemetry", lambda each: "config_refused" in each.text)
    client.wait_for("v1/gateway/telemetry", lambda each: "alarm_raised" in each.text)
    wait_for(lambda: "alarm_raised" in [each["type"] for each in host.events()], "the alarm")
    assert event in host.events()
    texts = [(post.path, post.text) for post in receiver.wait_for_accepted(5)]
    assert ("/all", f"plant/: the config was refused: {event['problem']}") in texts

    assert client.wait_for("tenant/plant/event").json["id"] == event["id"]
    client.wait_for("tenant/plant/health", lambda each: each.json["config"]["problem"])
    client.wait_for("tenant/plant/pump/event", lambda each: "alarm_raised" in each.text)
    tenants = [each.text for each in client.on("tenant/#")]
    tenants += [text for path, text in texts if path == "/tenant"]
    assert not any("neighbour" in text for text in tenants)


def test_systemd_is_told_in_one_line(start, config, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(PATIENCE)
        bridge = start(config, env={"NOTIFY_SOCKET": str(tmp_path / "notify")})
        assert systemd.recv(4096) == b"READY=1"
        bridge.write_config({**config, "one": 1, "two": 2})
        restart(bridge)
        assert systemd.recv(4096) == b"READY=1"
        status = systemd.recv(4096).decode()
        assert status.startswith("STATUS=Running on the last good config") and "'one'" in status
        assert "\n" not in status
        bridge.reload(config)
        assert systemd.recv(4096) == b"STATUS="


@pytest.mark.parametrize("variable", ["Asia/Tokyo", ":/usr/share/zoneinfo/Asia/Tokyo"])
def test_the_default_time_zone_has_the_hosts_name(start_bridge, variable):
    assert start_bridge({}, env={"TZ": variable}).get("bridge")["time_zone"] == "Asia/Tokyo"
