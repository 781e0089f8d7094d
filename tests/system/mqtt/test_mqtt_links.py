"""Ways to reach a broker, and ways to lose it."""

import signal
import sqlite3
import subprocess
from contextlib import closing
from itertools import groupby

import pytest

from peers.bridge import plant
from peers.broker import Mosquitto, MqttClient
from peers.nats import nats_cluster
from peers.pump import ALARMS, PRESSURE, ROOT
from peers.relay import Relay
from peers.unit import reads
from peers.wait import free_port, wait_for

PUMP = f"{ROOT}/pump"


@pytest.fixture
def relay(keep, broker):
    return keep(Relay(broker.port))


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    """An authority, and certificates that it signed for `localhost` and `bridge`."""
    folder = tmp_path_factory.mktemp("pki")
    for name in ("authority", "localhost", "bridge"):
        signer = ["-CA", "authority.pem", "-CAkey", "authority.key"] * (name != "authority")
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-nodes", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-subj", f"/CN={name}", "-addext",
                        f"subjectAltName=DNS:{name}", "-keyout", f"{name}.key", "-out",
                        f"{name}.pem", *signer], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def listen(keep, tmp_path):
    """Starts a broker with a second listener; gives that port, and a client of the first."""
    def start(options):
        port = free_port()
        broker = keep(Mosquitto(tmp_path, f"listener {port} 127.0.0.1\nsocket_domain ipv4\n"
                                          f"{options}"))
        return port, keep(MqttClient(broker.port))
    return start


def tls_listener(pki):
    return (f"allow_anonymous true\ncafile {pki}/authority.pem\ncertfile {pki}/localhost.pem\n"
            f"keyfile {pki}/localhost.key\n")


def stored(bridge, query):
    with closing(sqlite3.connect(bridge.data_dir / "busbar.db", timeout=30)) as database:
        return [row[0] for row in database.execute(query)]


def raise_alarm(bridge, pump, number):
    pump.registers[ALARMS] |= 1 << (number - 1)
    wait_for(lambda: f"A{number}" in [event["alarm"] for event in bridge.events("alarm_raised")])


def wait_for_all_events(bridge, client):
    expected = {event["id"] for event in bridge.events()}
    wait_for(lambda: expected <= {message.json["id"] for message in client.on(f"{ROOT}/+/event")},
             lambda: f"every event:\n{bridge.log}")


def test_password(start_bridge, listen, pump, tmp_path):
    subprocess.run(["mosquitto_passwd", "-c", "-b", tmp_path / "users", "me", "s3cret"],
                   check=True)
    port, client = listen(f"password_file {tmp_path}/users")
    url = f"mqtt://127.0.0.1:{port}"
    bridge = start_bridge(pump.config(url, username="me", password="wr0ng"))
    bridge.wait_for_log("refuses the login")
    bridge.wait_for_value("pump", "pressure")
    bridge.reload(pump.config(url, username="me", password="s3cret"))
    client.wait_for(f"{PUMP}/state/live")
    assert "s3cret" not in bridge.log and "wr0ng" not in bridge.log


def test_tls_checks_both_sides(start_bridge, listen, pump, pki):
    port, client = listen(tls_listener(pki) + "require_certificate true")
    trust = {"ca": f"{pki}/authority.pem"}
    identity = {"cert": f"{pki}/bridge.pem", "key": f"{pki}/bridge.key"}
    bridge = start_bridge(pump.config(f"mqtts://localhost:{port}", tls=identity))
    bridge.wait_for_log("certificate is not accepted .*(self.signed|issuer)")
    bridge.reload(pump.config(f"mqtts://127.0.0.1:{port}", tls={**trust, **identity}))
    bridge.wait_for_log("certificate is not accepted .*mismatch")
    bridge.reload(pump.config(f"mqtts://localhost:{port}",
                              tls={**trust, **identity, "key": f"{pki}/localhost.key"}))
    bridge.wait_for_log("does not hold the certificate's key")
    bridge.reload(pump.config(f"mqtts://localhost:{port}", tls=trust))
    bridge.wait_for_log("client certificate")
    assert client.messages == []
    bridge.reload(pump.config(f"mqtts://localhost:{port}", tls={**trust, **identity}))
    client.wait_for(f"{PUMP}/state/live")


@pytest.mark.parametrize("scheme", ["ws", "wss"])
def test_websocket(start_bridge, listen, pump, pki, scheme):
    secure = scheme == "wss"
    port, client = listen("protocol websockets\n"
                          + (tls_listener(pki) if secure else "allow_anonymous true"))
    tls = {"tls": {"ca": f"{pki}/authority.pem"}} if secure else {}
    proxy = f"http://127.0.0.1:{free_port()}"
    start_bridge(pump.config(f"{scheme}://localhost:{port}/mqtt", **tls),
                 env={"http_proxy": proxy, "https_proxy": proxy})
    client.wait_for(f"{PUMP}/info")
    client.publish(f"{PUMP}/command/start", {})
    assert client.wait_for(f"{PUMP}/result").json["status"] == "done"


def test_a_broker_that_forgets_gets_everything_again(start_bridge, broker, client, pump):
    start_bridge(pump.config(broker.url, on_change={"heartbeat": "1h"}))
    for _ in range(2):
        for topic in (f"{ROOT}/status", f"{PUMP}/status", f"{PUMP}/info", f"{PUMP}/state/live",
                      "homeassistant/device/busbar_plant_pump_5/config"):
            client.wait_for(topic)
        client.publish(f"{PUMP}/command/start", {})
        assert client.wait_for(f"{PUMP}/result").json["status"] == "done"
        broker.kill()
        wait_for(lambda: not client.subscribed.is_set())
        client.messages.clear()
        broker.start()


def test_a_frozen_link_loses_no_event(start_bridge, relay, client, pump):
    bridge = start_bridge(pump.config(relay.url, keep_alive="2s"))
    client.wait_for(f"{PUMP}/info")
    relay.freeze()
    raise_alarm(bridge, pump, 1)
    bridge.wait_for_log("lost the broker")
    assert b"alarm_raised" in relay.swallowed
    relay.mend()
    wait_for_all_events(bridge, client)
    wait_for(lambda: len(client.on(f"{PUMP}/status")) == 2)
    wait_for(lambda: client.on(f"{ROOT}/status")[-1].text == "online")

    relay.freeze()
    assert bridge.stop() == 0


@pytest.mark.parametrize("scheme", ["mqtt", "mqtts", "ws"])
def test_a_link_that_was_clogged_carries_on(start_bridge, keep, simulate, tmp_path, pki, scheme):
    port = free_port()
    options = {"mqtts": tls_listener(pki), "ws": "protocol websockets\nallow_anonymous true"}
    broker = keep(Mosquitto(tmp_path, f"listener {port} 127.0.0.1\nsocket_domain ipv4\n"
                                      + options.get(scheme, "allow_anonymous true")))
    client = keep(MqttClient(broker.port, [f"{ROOT}/+/event"]))
    tls = {"tls": {"ca": f"{pki}/authority.pem"}} if scheme == "mqtts" else {}
    meter = {"model": "dmg800", "access": "operate", "poll": {"live": "0s"}}
    bridge = start_bridge({**plant(simulate("dmg800:1").url, meter=meter), "mqtt": {
        "url": f"{scheme}://localhost:{port}", "keep_alive": "5m", **tls}})
    client.wait_for(f"{ROOT}/meter/event")

    def newest_spooled():
        return stored(bridge, "SELECT ifnull(max(id), 0) FROM states")[0]

    for _ in range(2):
        broker.signal(signal.SIGSTOP)
        # States go to the spool once the socket takes no more of them.
        goal = newest_spooled() + 1000
        wait_for(lambda: newest_spooled() > goal, "the socket to fill", timeout=300)
        bridge.run("meter", "reset_min_max")
        broker.signal(signal.SIGCONT)
        wait_for_all_events(bridge, client)
    assert "lost the broker" not in bridge.log


def test_a_late_will_is_corrected(start_bridge, broker, client, pump):
    start_bridge(pump.config(broker.url))
    client.wait_for(f"{ROOT}/status")
    client.publish(f"{ROOT}/status", "offline", retain=True)
    wait_for(lambda: [message.text for message in client.on(f"{ROOT}/status")]
             == ["online", "offline", "online"])


def test_events_and_states_outlast_an_outage_and_a_crash(start_bridge, relay, client, pump):
    relay.cut()
    bridge = start_bridge(pump.config(relay.url))
    for number in (1, 2, 3):
        pump.registers[PRESSURE] = 10 * number
        bridge.wait_for_value("pump", "pressure", number)
        raise_alarm(bridge, pump, number)
    polled = pump.count(reads(PRESSURE)) + pump.count(reads(ALARMS))
    wait_for(lambda: stored(bridge, "SELECT total(count) FROM states")[0] >= polled)
    assert bridge.log.count("cannot connect") == 1
    bridge.kill()
    [spooled] = stored(bridge, "SELECT sum(count) FROM states")

    pump.registers[PRESSURE] = 99
    relay.mend()
    bridge.start()
    wait_for_all_events(bridge, client)
    wait_for(lambda: len(client.on(f"{PUMP}/backlog/+")) >= spooled)
    # The states that are read while it connects can follow these.
    backlog = [message.json for message in client.on(f"{PUMP}/backlog/+")[:spooled]]
    assert [state["time"] for state in backlog] == sorted(state["time"] for state in backlog)
    pressures = [state["values"]["pressure"] for state in backlog if "pressure" in state["values"]]
    assert [pressure for pressure, _ in groupby(pressures)][-3:] == [1, 2, 3]
    client.wait_for(f"{PUMP}/state/live")
    assert {m.json["values"]["pressure"] for m in client.on(f"{PUMP}/state/live")} == {9.9}
    ids = [message.json["id"] for message in client.on(f"{PUMP}/event")]
    assert ids == sorted(set(ids))
    wait_for(lambda: not stored(bridge, "SELECT id FROM states UNION "
                                        "SELECT id FROM events WHERE waiting"))


def test_a_refused_event_stays_and_holds_up_no_other(start_bridge, listen, pump, tmp_path):
    (tmp_path / "acl").write_text(f"topic readwrite #\ntopic deny {ROOT}/barred/event\n")
    port, client = listen(f"allow_anonymous true\nacl_file {tmp_path}/acl")
    bridge = start_bridge(pump.config(f"mqtt://127.0.0.1:{port}", {"barred": {}, "pump": {}}))
    bridge.wait_for_log(f"does not take the message on {ROOT}/barred/event")
    pump.registers[ALARMS] = 0xFFFF
    wait_for(lambda: len(client.on(f"{PUMP}/event")) == 17, lambda: bridge.log)
    wait_for(lambda: stored(bridge, "SELECT device FROM events WHERE waiting") == ["barred"] * 17)


def test_bridges_with_one_name_are_told_so(start_bridge, broker, pump):
    clones = [start_bridge(pump.config(broker.url), folder) for folder in ("one", "two")]
    for clone in clones:
        clone.wait_for_log("another bridge with the same name")


def test_two_bridges_on_a_cluster_lose_no_event_with_a_node(start_bridge, keep, pump, tmp_path):
    nodes = [keep(node) for node in nats_cluster(tmp_path)]
    wait_for(lambda: any("new metadata leader" in node.log or "Self is new" in node.log
                         for node in nodes), lambda: nodes[0].log)
    bridges = {name: start_bridge({**pump.config([node.url for node in nodes]), "name": name}, name)
               for name in ("north", "south")}
    for bridge in bridges.values():
        bridge.wait_for_log("with MQTT 3.1.1")
    used = bridges["north"].wait_for_log(r"connected to the broker at (\S+)")[1]
    doomed = next(node for node in nodes if node.url == used)
    client = keep(MqttClient(next(node for node in nodes if node is not doomed).port,
                             ["busbar/+/+/event"]))
    # The subscriber has missed what came before it.
    known = {name: bridge.wait_for_value("pump", "pressure") and bridge.events()
             for name, bridge in bridges.items()}

    for number in range(1, 9):
        if number == 4:
            doomed.kill()
        raise_alarm(bridges["north"], pump, number)
    raise_alarm(bridges["south"], pump, 8)
    for name, bridge in bridges.items():
        expected = {event["id"] for event in bridge.events() if event not in known[name]}
        assert len(expected) >= 8
        wait_for(lambda: expected <= {m.json["id"] for m in client.on(f"busbar/{name}/+/event")},
                 lambda: f"every event of {name}:\n{bridge.log}", timeout=180)

    # While it elects a leader the cluster refuses subscriptions, which must not end the commands.
    def commanded():
        client.publish("busbar/north/pump/command/start", {"id": "once"}, qos=0)
        return pump.writes
    wait_for(commanded, lambda: bridges["north"].log, timeout=180)
