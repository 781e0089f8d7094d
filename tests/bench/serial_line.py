"""The sections on a paced line, where the wire is the limit."""

import random
import time
from itertools import pairwise
from statistics import mean, median

import collectd
import wire
from figure import Figure, Target
from meter import LIVE, ONLY_LIVE, WRITE_AND_READ, Meter
from paced_line import PacedLine, sleep_until
from peers.bridge import plant
from peers.broker import MqttClient
from peers.jobs import submit, wait_for_job_status
from peers.process import run_busbar
from rig import LIVE_TOPIC, Window, timed, watch

UNITS = 4
FLAT_OUT = {"live": "0s"}
WRITE_REGISTER = 6
MILLISECONDS = "{:.0f} ms"


class Site:
    """Meters on a line of their own, and the polls that reach a broker."""

    def __init__(self, rig, units, topic):
        self.meters = {unit: Meter() for unit in range(1, units + 1)}
        self.line = rig.keep(PacedLine(self.meters))
        self.broker = rig.broker()
        self.polls = rig.subscriber(self.broker, topic)

    def periods(self, window):
        """The mean of each meter that was polled twice."""
        return [(times[-1] - times[0]) / (len(times) - 1)
                for times in self.polls.times(window).values() if len(times) > 1]

    def least_silence(self):
        """In characters."""
        return min(each.silence_before for each in self.line.exchanges) / wire.SILENCE_CHARACTER


class BusbarSite(Site):
    def __init__(self, rig, poll, units=UNITS):
        super().__init__(rig, units, LIVE_TOPIC)
        device = {"model": "dmg800", "access": "operate", "poll": poll}
        devices = {f"meter{unit}": dict(device, poll=dict(poll)) for unit in self.meters}
        self.bridge = rig.busbar(self.broker, plant(self.line.url, **devices))
        for name in devices:
            self.bridge.wait_for_status(name)


class CollectdSite(Site):
    def __init__(self, rig):
        super().__init__(rig, UNITS, collectd.POLL_TOPIC)
        place = {"Device": f'"{self.line.path}"', "Baudrate": wire.BAUD}
        rig.collectd(self.broker, [collectd.host("line", place, 0.1, self.meters)])
        self.polls.wait_for_topics(1)


def sweep(rig):
    """four meters at 9600 baud, polled flat out; then one dies"""
    sites = BusbarSite(rig, FLAT_OUT | ONLY_LIVE), CollectdSite(rig)
    limit = UNITS * wire.least_time(LIVE, Meter())
    healthy = watch(30)
    for site in sites:
        site.meters[UNITS].silent = True
    maimed = watch(60)

    sweeps = [mean(site.periods(healthy)) for site in sites]
    yield Figure("Wire limit of a sweep", MILLISECONDS, 1000 * limit, 1000 * limit)
    yield Figure("Sweep time", MILLISECONDS, *(1000 * each for each in sweeps))
    yield Figure("Sweep time ÷ wire limit", "{:.3f}", *(each / limit for each in sweeps),
                 Target(most=1.03))
    yield Figure("Shortest silence before a request", "{:.2f} characters",
                 *(site.least_silence() for site in sites), Target(least=3.5))
    yield Figure("Others' update rate with one unit dead", "{:.0%}",
                 *(before / mean(site.periods(maimed)) for before, site in zip(sweeps, sites)),
                 Target(least=1.15))
    # The poll that meets the silence, and its retry, wait out the bus's timeout.
    lost = [1000 * (then.start - each.start)
            for each, then in pairwise(sites[0].line.within(maimed)) if not each.reply]
    yield Figure("Line time lost in finding it dead", MILLISECONDS, sum(lost[:2]))
    yield Figure("Line time of its longest probe after that", MILLISECONDS, max(lost[2:]),
                 target=Target(most=300))


def writes(rig):
    """a command a second over MQTT, on that saturated line"""
    site = BusbarSite(rig, FLAT_OUT | ONLY_LIVE)
    client = rig.keep(MqttClient(site.broker.port, ["busbar/plant/+/result"]))
    sent = []
    with timed() as window:
        for second in range(1, 61):
            sleep_until(window.start + second)
            sent.append(time.time())
            client.publish("busbar/plant/meter1/command/reset_min_max", {})
        time.sleep(1)

    exchanges = site.line.within(window)
    written = [each.start for each in exchanges if each.function == WRITE_REGISTER]
    waits = [Window(*pair) for pair in zip(sent, written, strict=True)]
    yield Figure("From publishing to the write's first byte, median", MILLISECONDS,
                 1000 * median(wait.seconds for wait in waits))
    yield Figure("The same, worst", MILLISECONDS, 1000 * max(wait.seconds for wait in waits))
    yield Figure("The longest exchange on the line", MILLISECONDS,
                 1000 * max(each.wire_time for each in exchanges))
    yield Figure("Whole exchanges that a write waited for, worst", "{}",
                 max(sum(each.start in wait for each in exchanges) for wait in waits),
                 target=Target(most=1))
    yield Figure("Longest time between two updates of any meter", "{:.2f} s",
                 max(later - earlier for times in site.polls.times(window).values()
                     for earlier, later in pairwise(times)))


def alarm_delays(rig, site, changes=30):
    """Flips an alarm bit of the first meter at odd moments, and times each event."""
    events = rig.subscriber(site.broker, "busbar/plant/meter1/event")
    moments = random.Random(1)
    flipped = []
    time.sleep(1)
    with timed() as window:
        for _ in range(changes):
            flipped.append(time.time())
            site.meters[1].toggle_alarm()
            time.sleep(moments.uniform(2, 3))
    delays = [1000 * (event.time - flip)
              for flip, event in zip(flipped, events.arrivals(window), strict=True)]
    yield Figure("From an alarm bit to its MQTT event, median", MILLISECONDS, median(delays))
    yield Figure("The same, worst", MILLISECONDS, max(delays))


def alarms(rig):
    """four meters with `live` flat out, and `status` each second"""
    yield from alarm_delays(rig, BusbarSite(rig, FLAT_OUT))


def download(rig):
    """records of 32 measures from one meter, whose default polls go on"""
    site = BusbarSite(rig, {}, units=1)
    measures = [f"{quantity}_l{phase}" for phase in (1, 2, 3)
                for quantity in ("voltage", "current", "active_power", "reactive_power")]
    measures = [name + kind for kind in ("", "_min", "_max") for name in measures][:32]
    job = submit(site.bridge, "meter1", "read_datalog", measures=measures)
    wait_for_job_status(site.bridge, job, "running")
    time.sleep(1)
    with timed() as window:
        yield from alarm_delays(rig, site)

    exchanges = site.line.within(window)
    records = [each.wire_time for each in exchanges if each.function == WRITE_AND_READ]
    polls = sum(each.wire_time for each in exchanges) - sum(records)
    yield Figure("Period of `live` meanwhile", "{:.2f} s", *site.periods(window))
    yield Figure("Records a second", "{:.1f}", len(records) / window.seconds)
    yield Figure("The download's share of the wire that polls leave idle", "{:.1%}",
                 sum(records) / (window.seconds - polls), target=Target(least=0.9))


def overload(rig):
    """eight meters with their default polls at 9600 baud"""
    site = BusbarSite(rig, {}, units=8)
    first, second = watch(40), watch(40)
    [bus] = site.bridge.get("buses")["buses"]
    voices = {"`check`": "overloaded" in run_busbar("check", "-c", site.bridge.config_file).stdout,
              "log": "is overloaded" in site.bridge.log, "bus report": bus["overloaded"]}
    yield Figure("Say that it is overloaded", "{}",
                 ", ".join(name for name, says in voices.items() if says))
    periods = site.periods(Window(first.start, second.end))
    yield Figure("Period of `live`, shortest of the meters", "{:.2f} s", min(periods))
    yield Figure("The same, longest", "{:.2f} s", max(periods))
    yield Figure("Mean period in the second 40 s ÷ that in the first", "{:.2f}",
                 mean(site.periods(second)) / mean(site.periods(first)))
    yield Figure("Requests that wait at the end, of 24 polled groups", "{}", bus["queued"],
                 target=Target(most=24))
