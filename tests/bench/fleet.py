"""The sections with many Modbus TCP devices, where CPU and memory are the limit."""

import time
from dataclasses import dataclass
from urllib.parse import urlsplit

import collectd
from figure import Figure, Target
from meter import LIVE, ONLY_LIVE
from peers.process import Simulator
from rig import LIVE_TOPIC, cpu_seconds, peak_megabytes, status_of, watch

UNIT_IDS = 247
SECONDS = 20
CPU = "{:.2f} s"
MEGABYTES = "{:.1f} MB"


@dataclass
class Run:
    start_up: float
    achieved: float
    cpu_share: float
    cpu_per_million: float
    megabytes: float
    threads: int


def start_meters(rig):
    """One process serves them all, over a connection for each device."""
    return rig.keep(Simulator(f"dmg800:1-{UNIT_IDS},datalogger=false")).url


def measure(process, polls, devices, start_up):
    time.sleep(2)
    cpu = cpu_seconds(process)
    window = watch(SECONDS)
    cpu = cpu_seconds(process) - cpu
    megabytes, threads = peak_megabytes(process), status_of(process, "Threads")
    count = len(polls.arrivals(window))
    return Run(start_up, count / (devices * window.seconds), cpu / window.seconds,
               cpu / (count * len(LIVE)) * 1e6, megabytes, threads)


def fleet_config(url, devices):
    return {"buses": {f"bus{n}": {"url": url} for n in range(devices)},
            "devices": {f"meter{n}": {"bus": f"bus{n}", "unit": 1 + n % UNIT_IDS,
                                      "model": "dmg800", "poll": dict(ONLY_LIVE)}
                        for n in range(devices)}}


def run_busbar(whole_rig, devices, destinations=1):
    with whole_rig.part() as rig:
        broker = rig.broker()
        polls = rig.subscriber(broker, LIVE_TOPIC)
        announced = rig.subscriber(broker, "homeassistant/device/+/config")
        config = fleet_config(start_meters(rig), devices)
        if destinations > 1:
            config["destinations"] = {f"broker{n}": {"url": rig.broker().url}
                                      for n in range(1, destinations)}
        bridge = rig.busbar(broker, config)
        # The config is the last thing written before the process starts.
        start_up = polls.wait_for_topics(devices) - bridge.config_file.stat().st_mtime
        announced.wait_for_topics(devices + 1)
        return measure(bridge, polls, devices, start_up)


def run_collectd(whole_rig, devices):
    with whole_rig.part() as rig:
        broker = rig.broker()
        polls = rig.subscriber(broker, collectd.POLL_TOPIC)
        place = {"Address": '"127.0.0.1"', "Port": f'"{urlsplit(start_meters(rig)).port}"'}
        began = time.time()
        process = rig.collectd(broker, [collectd.host(f"meter{n}", place, 1, [1 + n % UNIT_IDS])
                                        for n in range(devices)])
        return measure(process, polls, devices, polls.wait_for_topics(devices) - began)


def beside_collectd(rig):
    """100 and 1,000 TCP meters, each polled every second"""
    for devices in (100, 1000):
        ours, theirs = run_busbar(rig, devices), run_collectd(rig, devices)
        lead = f"{devices:,} devices:"
        yield Figure(f"{lead} CPU per million values", CPU,
                     ours.cpu_per_million, theirs.cpu_per_million)
        yield Figure(f"{lead} times less CPU than collectd", "{:.1f}",
                     theirs.cpu_per_million / ours.cpu_per_million, target=Target(least=20))
    yield Figure(f"{lead} peak memory", MEGABYTES, ours.megabytes, theirs.megabytes,
                 Target(most=40))
    yield Figure(f"{lead} threads", "{}", ours.threads, theirs.threads)
    yield Figure(f"{lead} polls achieved", "{:.1%}", ours.achieved, theirs.achieved,
                 Target(least=0.99))
    yield Figure(f"{lead} from the start until all publish", "{:.1f} s", ours.start_up,
                 theirs.start_up, Target(most=5))


def growth(rig):
    """100, 1,000 and 5,000 TCP meters, each polled every second"""
    before = None
    for devices in (100, 1000, 5000):
        run = run_busbar(rig, devices)
        lead = f"{devices:,} devices:"
        yield Figure(f"{lead} share of one core", "{:.2%}", run.cpu_share)
        yield Figure(f"{lead} CPU per million values", CPU, run.cpu_per_million,
                     target=before and Target(most=before[1].cpu_per_million))
        yield Figure(f"{lead} peak memory", MEGABYTES, run.megabytes,
                     target=before and Target(most=before[1].megabytes * devices / before[0]))
        yield Figure(f"{lead} polls achieved", "{:.1%}", run.achieved)
        yield Figure(f"{lead} from the start until all publish", "{:.1f} s", run.start_up)
        before = devices, run


def destinations(rig):
    """1,000 TCP meters, each polled every second, published to one broker and to three"""
    one, three = run_busbar(rig, 1000), run_busbar(rig, 1000, destinations=3)
    for lead, run in (("One destination:", one), ("Three destinations:", three)):
        yield Figure(f"{lead} CPU per million values", CPU, run.cpu_per_million)
        yield Figure(f"{lead} peak memory", MEGABYTES, run.megabytes)
        yield Figure(f"{lead} polls achieved", "{:.1%}", run.achieved)
    yield Figure("CPU of three destinations ÷ one", "{:.2f}",
                 three.cpu_per_million / one.cpu_per_million)
