"""A plant with the default settings, on which one thing after another goes wrong."""

import itertools
import json
import random
import resource
import threading
import time
from contextlib import suppress
from datetime import datetime, timedelta, timezone

from peers.bridge import Bridge
from peers.broker import Mosquitto
from peers.preload import JumpingClock
from peers.relay import RateLimit, Relay
from peers.unit import Line
from peers.wait import wait_for
from plant import POINTS, PROFILE, PULSE, Probe
from witness import ROOT, Witness

METERS = 20
STOP = PULSE + 1
ENGINE_PROFILE = PROFILE.replace("model: probe", "model: engine") + \
    f"  stop: {{address: {STOP}, type: u16, argument: number, vital: true}}\n"
# In seconds. A command has 10 s to act, and the rest is for the way to the broker and the device.
LATEST_ACTION = 10.2


class Engine(Probe):
    """Notes when each numbered command acted."""

    def __init__(self, seed):
        super().__init__(seed)
        self.acted_at = {}

    def answer(self, request):
        if request[0] == 6:
            self.acted_at.setdefault(int.from_bytes(request[3:5], "big"), time.monotonic())
        return super().answer(request)


class Repeater:
    """Stands in for a Line's `deliver`. Sends the last reply again, and the true one 80 ms late."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.share, self.repeats, self.last = 0, 0, b""

    def __call__(self, frame, send):
        if self.last[:1] == frame[:1] and self.random.random() < self.share:
            self.repeats += 1
            send(self.last)
            time.sleep(0.08)
        self.last = frame
        send(frame)


class Yard:
    """Meters and an engine behind one converter, and a recorder with a link of its own."""

    def __init__(self, stack, folder, seed):
        self.engine, self.recorder = Engine(f"{seed} engine"), Probe(f"{seed} recorder")
        self.meters = {f"meter{unit}": Probe(f"{seed} {unit}") for unit in range(1, METERS + 1)}
        self.probes = self.devices = {**self.meters, "engine": self.engine,
                                      "recorder": self.recorder}
        self.gensets = {}
        self.line = Line(dict(enumerate([*self.meters.values(), self.engine], 1)), "rtu+tcp")
        self.line.deliver = self.repeater = Repeater(seed)
        self.own_line = Line({1: self.recorder})
        stack.callback(self.line.stop)
        stack.callback(self.own_line.stop)
        self.profiles = folder / "profiles"
        self.profiles.mkdir()
        (self.profiles / "probe.yaml").write_text(PROFILE)
        (self.profiles / "engine.yaml").write_text(ENGINE_PROFILE)

    def config(self):
        devices = {name: {"bus": "yard", "unit": unit, "model": "probe",
                          "poll": {"live": "2s", "status": "1s"}}
                   for unit, name in enumerate([*self.meters, "engine"], 1)}
        devices["engine"].update(model="engine", access="operate")
        devices["recorder"] = {"bus": "own", "unit": 1, "model": "probe",
                               "poll": {"live": "50ms", "status": "1s"}}
        return {"profiles": str(self.profiles), "devices": devices,
                "buses": {"yard": {"url": self.line.url, "baud": 115200},
                          "own": {"url": self.own_line.url}}}


class BadDays:
    def __init__(self, stack, folder, seed):
        folder.mkdir()
        self.yard = Yard(stack, folder, seed)
        self.clock = JumpingClock(folder)
        self.limit = RateLimit(float("inf"), 0x97)
        broker = Mosquitto(folder)
        stack.callback(broker.stop)
        self.relay = Relay(broker.port)
        self.relay.inspect = self.limit
        stack.callback(self.relay.stop)
        self.witness = Witness(broker.port, self.yard)
        stack.callback(self.witness.stop)
        self.bridge = Bridge(folder / "bridge", {**self.yard.config(), "mqtt": {
            "url": self.relay.url, "keep_alive": "30s"}}, env=self.clock.env)
        stack.callback(self.bridge.stop)
        self.numbers = itertools.count(1)
        self.deadlines, self.stops = {}, {}  # By the command's number.
        self.ending = threading.Event()

    def half_the_devices_die(self):
        dying = list(self.yard.meters.values())[:METERS // 2 + 1]
        for silent in (True, False):
            for meter in dying:
                meter.silent = silent
            time.sleep(15)

    def replies_are_repeated(self):
        self.yard.repeater.share = 0.2
        time.sleep(20)
        self.yard.repeater.share = 0

    def the_broker_freezes_and_throttles(self):
        self.relay.stalled = True
        time.sleep(15)
        self.relay.stalled = False
        time.sleep(5)
        self.relay.freeze()
        time.sleep(5)
        self.relay.cut()
        self.limit.rate = 100
        time.sleep(5)
        self.relay.mend()
        time.sleep(25)
        self.limit.rate = float("inf")

    def the_clock_jumps(self):
        for days in (-700, 0):
            self.clock.set(days)
            time.sleep(10)

    def the_disk_fills(self):
        usual = resource.prlimit(self.bridge.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.bridge.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
        time.sleep(10)
        resource.prlimit(self.bridge.pid, resource.RLIMIT_FSIZE, usual)

    def operate(self):
        """Each second: a stop, a command over MQTT, and alarms. Every tenth command has expired."""
        while not self.ending.wait(1):
            number = next(self.numbers)
            self.stops[number] = time.monotonic()
            self.bridge.post("engine", "stop", {"Prefer": "respond-async"}, number=number)

            number = next(self.numbers)
            seconds = -5 * 3600 if number % 20 == 0 else LATEST_ACTION
            expires = datetime.now(timezone.utc) + timedelta(seconds=seconds)
            self.deadlines[number] = time.monotonic() + seconds
            self.witness.paho.publish(f"{ROOT}/engine/command/pulse", json.dumps(
                {"number": number, **({"expires": expires.isoformat()} if seconds < 0 else {})}))
            for name in ("engine", "meter1", f"meter{METERS}"):
                if self.witness.alarm_changes[name] >= self.yard.probes[name].alarm_changes:
                    self.yard.probes[name].change_alarm()

    def run(self):
        """Returns what was done, what went wrong, and the seconds of the slowest stop."""
        recorder, acted_at = self.yard.recorder, self.yard.engine.acted_at
        wait_for(lambda: len(self.witness.values_seen) == len(self.yard.probes))
        first = next(iter(POINTS))
        before = set(recorder.held[first])
        operator = threading.Thread(target=self.operate)
        operator.start()
        try:
            self.half_the_devices_die()
            self.replies_are_repeated()
            self.the_broker_freezes_and_throttles()
            self.the_clock_jumps()
            self.the_disk_fills()
        finally:
            self.ending.set()
            operator.join()

        states = set(recorder.held[first]) - before
        history = self.bridge.events(limit=10_000)
        with suppress(TimeoutError):
            wait_for(lambda: states <= self.witness.values_seen["recorder"]
                     and not self.witness.lost_events(history), timeout=180)
        extent = {"replies repeated": self.yard.repeater.repeats,
                  "messages throttled": self.limit.turned_away,
                  "values checked": self.witness.values_checked,
                  "states followed": len(states),
                  "events received": len(self.witness.event_ids),
                  "stops": len(self.stops),
                  "other commands": len(self.deadlines)}
        failures = {
            **self.witness.failures(history),
            "lost states": list(states - self.witness.values_seen["recorder"]),
            "late actions": [number for number, deadline in self.deadlines.items()
                             if acted_at.get(number, float("-inf")) > deadline]}
        slowest = max(acted_at.get(number, float("inf")) - sent
                      for number, sent in self.stops.items())
        return extent, failures, slowest
