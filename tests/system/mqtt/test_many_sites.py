"""docs/guides/run-many-sites.md as typed: two bridges, and a Mosquitto with TLS and logins."""

import json
import re
import shlex
import subprocess

import paho.mqtt.client as mqtt
import pytest

from peers.broker import Mosquitto, MqttClient
from peers.guide import Guide
from peers.process import BUSBAR, Process, run_busbar
from peers.raw_http import make_certificate
from peers.unit import Unit, write
from peers.wait import PATIENCE, free_port

ADD_LOGIN, WATCH, ASK, CHANGE_CONFIG, LIST_VERSIONS = range(5)
CT_PRIMARY = 0x4FFF
NEW_CT = {"code": "P01.01", "value": 200}


class Estate:
    """The broker and the sites. `witness` sees every message, through a listener of its own."""

    def __init__(self, folder, keep, serve):
        self.folder, self.keep, self.port = folder, keep, free_port()
        (folder / "certs").mkdir()
        self.ca = make_certificate(folder / "certs")["certificate"]
        self.guide = self.guide_of("north")
        self.guide.run(ADD_LOGIN)
        self.passwords = {"north": self.environment("north")["MQTT_PASSWORD"]}
        for user in ("south", "dashboard", "operator"):
            self.passwords[user] = f"secret-of-{user}"
            subprocess.run(["mosquitto_passwd", "-b", folder / "passwords", user,
                            self.passwords[user]], check=True)
        (folder / "acl").write_text(self.guide.blocks("acl")[0])
        self.broker = keep(Mosquitto(folder, self.guide.blocks("conf")[0]))
        self.witness = keep(MqttClient(self.broker.port))
        self.meters, self.bridges = {}, {}
        for site in ("north", "south"):
            self.meters[site] = Unit.of("dmg800")
            self.meters[site].registers[CT_PRIMARY] = 800
            bus = serve({1: self.meters[site]}, scheme="rtu")
            self.bridges[site] = self.start_site(site, bus.url)
        for site in self.bridges:
            self.witness.wait_for(f"busbar/{site}/main_meter/state/live")

    def guide_of(self, site):
        return Guide("run-many-sites.md", {
            "listener 8883": f"listener {self.port} 127.0.0.1", "8883": self.port,
            "broker.example.com": "127.0.0.1", "/etc/mosquitto": self.folder,
            "/etc/busbar": self.folder / site})

    def environment(self, site):
        return dict(line.split("=") for line in self.guide_of(site).blocks("ini")[0].split())

    def start_site(self, site, bus):
        folder = self.folder / site
        folder.mkdir()
        variables = {**self.environment(site), "SITE": site, "BUS": bus,
                     "MQTT_PASSWORD": self.passwords[site]}
        (folder / "environment").write_text("".join(f"{n}={v}\n" for n, v in variables.items()))
        (folder / "busbar.yaml").write_text(
            self.guide.blocks("yaml")[0] + "http: {listen: '127.0.0.1:0'}\n")
        return self.keep(Process(
            [BUSBAR, "run", "-c", folder / "busbar.yaml", "--last-good", folder / "last-good.yaml"],
            env={**variables, "SSL_CERT_FILE": self.ca}))

    def log_in(self, user, **options):
        return self.keep(MqttClient(self.port, ["#"], mqtt.MQTTv5, ca=self.ca,
                                    login=(user, self.passwords[user]), **options))

    def shell_of(self, user):
        return f"export SSL_CERT_FILE={self.ca}; PASSWORD={self.passwords[user]}\n"

    def publish(self, user, topic, payload):
        """Whether the broker has taken the message."""
        done = subprocess.run(
            ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.port), "--cafile", self.ca,
             "-V", "5", "-u", user, "-P", self.passwords[user], "-q", "1", "-t", topic,
             "-m", json.dumps(payload)],
            capture_output=True, text=True, timeout=PATIENCE)
        return (done.returncode, done.stderr) == (0, "")

    def health(self, site, condition):
        return self.witness.wait_for(f"busbar/{site}/health", lambda each: condition(each.json))


@pytest.fixture
def estate(tmp_path, keep, serve):
    return Estate(tmp_path, keep, serve)


def test_only_the_operator_commands_and_the_dashboard_sees_no_command(estate):
    command = "busbar/south/main_meter/command/write_parameter"
    estate.bridges["north"].stop()  # Its login is now in other hands.
    for user in ("north", "dashboard"):
        for topic in (command, "busbar/south/request/log", "busbar/south/main_meter/request/events",
                      "busbar/south/status", "busbar/dashboard/status", "homeassistant/status"):
            assert not estate.publish(user, topic, NEW_CT), (user, topic)
    for topic in ("busbar/south/main_meter/state/live", "busbar/operator/status"):
        assert not estate.publish("operator", topic, {}), topic
    assert estate.meters["south"].writes == []

    thief = estate.log_in("north", client_id="busbar-south")
    dashboard = estate.log_in("dashboard")
    assert estate.publish("operator", "busbar/south/request/log", {})
    assert estate.publish("operator", "busbar/south/main_meter/request/events", {})
    estate.witness.wait_for("busbar/south/reply")
    estate.witness.wait_for("busbar/south/main_meter/reply")
    assert estate.publish("operator", command, NEW_CT)

    assert estate.witness.wait_for("busbar/south/main_meter/result").json["status"] == "done"
    assert estate.meters["south"].writes == [write(CT_PRIMARY, 200)]
    assert estate.meters["north"].writes == []
    dashboard.wait_for("busbar/south/main_meter/event", lambda each: "done" in each.text)
    assert {re.sub(r"^busbar/\w+/(main_meter/)?|/\w+$", "", each.topic)
            for each in dashboard.messages} == {"status", "info", "health", "state", "event"}
    thief.paho.publish("busbar/north/last", "after all that")
    thief.wait_for("busbar/north/last")
    assert {each.topic.split("/")[1] for each in thief.messages} == {"north"}
    assert [each.text for each in estate.witness.on("busbar/south/status")] == ["online"]


def test_the_commands_watch_ask_and_change_a_config(estate, keep):
    guide, north = estate.guide, estate.bridges["north"]
    assert len(guide.blocks()) == 5, "a block has no check"
    # Of the shell's two commands, the last takes its place, so that it can be stopped.
    script = guide.script(WATCH).replace("\nmosquitto_sub", "\nexec mosquitto_sub")
    watch = keep(Process(["bash", "-c", estate.shell_of("dashboard") + script]))
    for site in estate.bridges:
        for line in ("status online", "main_meter/status online", "health {"):
            watch.wait_for_log(re.escape(f"busbar/{site}/{line}"))
    broker = re.search(r"^broker=.*\n", script, re.M)[0]
    log = json.loads(guide.run(ASK, estate.shell_of("operator") + broker))["result"]["entries"]
    assert any("runs as 'north'" in entry["message"] for entry in log)

    config, new = estate.folder / "north" / "busbar.yaml", estate.folder / "north" / "new.yaml"
    good = config.read_text()
    tools = (f'busbar() {{ {shlex.quote(BUSBAR)} "$@"; }}\n'
             f'systemctl() {{ [ "$*" = "reload busbar" ] && kill -HUP {north.pid}; }}')
    new.write_text(good.replace("unit: 1", "unti: 1"))
    guide.run(CHANGE_CONFIG, tools, succeeds=False)
    assert config.read_text() == good
    new.write_text(good.replace("unit: 1", "unit: 1, name: Mains"))
    guide.run(CHANGE_CONFIG, tools)
    estate.health("north", lambda health: (health["last_reload"] or {}).get("ok"))

    config.write_text(good.replace("unit: 1", "unti: 1"))
    north.kill()
    watch.wait_for_log("busbar/north/status offline")
    estate.meters["north"].identity = bytes.fromhex("04 B4 0A 00 01")
    north.start()
    watch.wait_for_log(r'busbar/north/event .*"config_refused"')
    watch.wait_for_log(r'busbar/north/health .*unti.*"last_good":true')
    watch.wait_for_log(r'busbar/north/main_meter/event .*"device_changed"')
    health = estate.health("south", lambda _: True).json
    assert {"outbox_events", "spooled_states", "store_writable", "history_writable"} <= set(health)
    assert health["config"]["problem"] is None
    watch.stop()

    version = run_busbar("--version").stdout.split()[-1]
    listed = guide.run(LIST_VERSIONS, estate.shell_of("dashboard")).splitlines()
    assert sorted(map(json.loads, listed), key=str) == [
        {"name": site, "version": version} for site in ("north", "south")]
