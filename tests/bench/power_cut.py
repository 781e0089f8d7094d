"""The section in which a genset shares a paced line with meters that have lost their power."""

import random
import time

from figure import Figure, Target
from meter import Meter
from paced_line import PacedLine
from peers.bridge import plant
from peers.broker import MqttClient
from peers.unit import Unit, write
from peers.wait import wait_for

METERS = 20
ROUNDS = 5
STATUS, MANUAL_AND_RUNNING, ALARMS, STOP_KEY = 0x220F, 0x0042, 0x21FF, write(0x2F09, 0x0080)
WITHIN_3_S = Target(most=3000)


class Site:
    def __init__(self, rig):
        self.meters = {unit: Meter() for unit in range(1, METERS + 1)}
        self.genset = Unit.of("rgk800")
        self.genset.registers[STATUS] = MANUAL_AND_RUNNING
        self.line = rig.keep(PacedLine({**self.meters, METERS + 1: self.genset}))
        self.broker = rig.broker()
        self.client = rig.keep(MqttClient(self.broker.port, ["busbar/plant/genset/event"]))
        self.config = plant(self.line.url,
                            **{f"meter{unit}": {"model": "dmg800"} for unit in self.meters},
                            genset={"model": "rgk800", "access": "operate", "log_every": "off"})

    def power(self, on):
        for meter in self.meters.values():
            meter.silent = not on

    def stop_delay(self, bridge):
        sent = time.time()
        bridge.post("genset", "stop_engine")
        return next(each.start for each in self.line.exchanges[:]
                    if each.request[1:-2] == STOP_KEY and each.start > sent) - sent

    def alarm_delay(self):
        def alarms():
            return sum("alarm" in message.json for message in self.client.messages[:])
        before, flipped = alarms(), time.time()
        self.genset.registers[ALARMS] ^= 2
        while alarms() == before:
            time.sleep(0.005)
        return time.time() - flipped


def dead_meters(rig):
    """a genset and 20 dead meters at 9600 baud, with their default polls"""
    site, moments = Site(rig), random.Random(1)
    site.power(False)
    bridge = rig.busbar(site.broker, site.config)
    yield Figure("From a stop to its key press, right after the start", "{:.0f} ms",
                 1000 * site.stop_delay(bridge), target=WITHIN_3_S)

    alarms, stops = [], []
    for _ in range(ROUNDS):
        site.power(True)
        wait_for(lambda: all(device["status"] == "online"
                             for device in bridge.get("devices")["devices"]), timeout=120)
        time.sleep(moments.uniform(1, 2))
        site.power(False)
        for _ in range(3):
            alarms.append(site.alarm_delay())
            stops.append(site.stop_delay(bridge))
            time.sleep(moments.uniform(0.5, 1.5))
    yield Figure("The same, worst in the seconds after they die", "{:.0f} ms", 1000 * max(stops),
                 target=WITHIN_3_S)
    yield Figure("From an alarm bit to its MQTT event then, worst", "{:.0f} ms", 1000 * max(alarms),
                 target=WITHIN_3_S)
