"""The section on a metered uplink: what crosses a relay between Busbar and its broker."""

import re
import socket
import struct
import time

from figure import Figure, Target
from peers.bridge import plant
from peers.process import Simulator, run_busbar
from peers.relay import Relay
from peers.wait import wait_for
from rig import timed
from service import DEMO_UNITS

DEVICES = ["main_meter", "workshop_meter", "genset", "capacitors", "panel_meter"]
FORMATS = {
    "busbar": ({}, Target(most=250)),
    "thingsboard": ({"username": "token"}, Target(most=250)),
    "sparkplug": ({"sparkplug": {"group": "factory"}}, Target(most=100)),
}
WINDOW = 120  # Whole minutes, so it holds each periodic message equally often.
SETTLING = 5
MONTH = 30 * 24 * 3600
HEADERS = 52  # Of IPv4, and of TCP with timestamps.
MEGABYTES = "{:.0f} MB"
KILOBYTES = "{:.1f} KB"


def segments(relay):
    """The TCP segments of the newest connection in both directions, as Linux counts them."""
    info = relay.newest.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 144)
    return sum(struct.unpack_from("II", info, 136))


def estimates(bridge):
    """What `busbar check` expects for each destination, with the headers."""
    report = run_busbar("check", "-c", bridge.config_file).stdout
    return dict(re.findall(r"^destination (\w+):.*?(\d+) MB a month", report, re.M | re.S))


def kilobytes_after(relay, action):
    """Counts from the start of the next connection, until the relay has been quiet for 3 s."""
    old, before = relay.newest, relay.carried
    action()
    wait_for(lambda: relay.newest is not old, "a new connection")
    seen = None
    while seen != relay.carried:
        seen = relay.carried
        time.sleep(3)
    return (seen - before) / 1e3


def reconnections(whole_rig, site, name, **mqtt):
    """The `mqtt` section with discovery and all points. With `every`, no later poll is counted."""
    with whole_rig.part() as rig:
        broker = rig.broker()
        relay = rig.keep(Relay(broker.port))
        bridges = []
        first = kilobytes_after(
            relay, lambda: bridges.append(rig.busbar(relay, site, every="10m", **mqtt)))
        yield Figure(f"{name}: first connection", KILOBYTES, first)

        def drop_link():
            relay.cut()
            relay.mend()

        def restart(process):
            process.stop()
            process.start()

        yield Figure(f"{name}: reconnection", KILOBYTES, kilobytes_after(relay, drop_link),
                     target=Target(most=20))
        yield Figure(f"{name}: restart of Busbar", KILOBYTES,
                     kilobytes_after(relay, lambda: restart(bridges[0])))


def metered(rig):
    """the demo's five devices: featured points once a minute, and reconnections with all points"""
    models = [unit.split(":")[0] for unit in DEMO_UNITS]
    # Without the demo's frequent power cuts, which would be scaled to thousands in a month.
    units = rig.keep(Simulator(*(f"{model}:{unit}" for unit, model in enumerate(models, 1))))
    site = plant(units.url, **{name: {"model": model} for name, model in zip(DEVICES, models)})

    relays = {name: rig.keep(Relay(rig.broker().port)) for name in FORMATS}
    destinations = {name: {"url": relays[name].url, "format": name, "every": "60s",
                           "points": ["featured"], **keys} for name, (keys, _) in FORMATS.items()}
    bridge = rig.busbar(rig.broker(), site | {"destinations": destinations})
    for device in DEVICES:
        bridge.wait_for_status(device)
    time.sleep(SETTLING)

    with timed() as window:
        before = {name: (relay.carried, segments(relay)) for name, relay in relays.items()}
        drops = [figure for version in ("5", "3.1.1") for values in (False, True)
                 for figure in reconnections(rig, site, f"MQTT {version}" + ", `values`" * values,
                                             version=version, values=values)]
        time.sleep(-(time.time() - window.start) % WINDOW)

    expected = estimates(bridge)
    for name, relay in relays.items():
        payload, count = relay.carried - before[name][0], segments(relay) - before[name][1]
        scale = MONTH / window.seconds / 1e6
        yield Figure(f"`{name}`: MQTT in a month", MEGABYTES, payload * scale)
        yield Figure(f"`{name}`: with TCP/IP headers", MEGABYTES,
                     (payload + count * HEADERS) * scale, target=FORMATS[name][1])
        yield Figure(f"`{name}`: estimate of `busbar check`", MEGABYTES, int(expected[name]))
    yield from drops
