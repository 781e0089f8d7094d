"""Runs the bridge through damaged replies, SIGKILL and bad days, and counts the faults."""

import argparse
import itertools
import json
import random
import re
import socket
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import requests

from bad_days import BadDays
from peers.bridge import Bridge
from peers.broker import Mosquitto
from peers.wait import wait_for
from plant import Plant
from witness import ROOT, Witness

KILLS_TO_A_BROKER_RESTART = 10
MOST_GROWTH_KB = 256
SLOWEST_STOP = 3
FAULTS = {
    "value": "a unit sends a wrong value under a right checksum",
    "event": "the database is deleted at each kill",
    "write": "the client takes a new idempotency key for each try",
}


class Soak:
    def __init__(self, stack, seed, fault):
        self.stack, self.fault = stack, fault
        self.random = random.Random(seed)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.plant = self.keep(Plant(folder, seed))
        self.broker = self.keep(Mosquitto(
            folder, f"persistence true\npersistence_location {folder}/", self.reserve_port()))
        self.witness = self.keep(Witness(self.broker.port, self.plant))
        self.bridge = self.keep(Bridge(folder / "bridge", {
            **self.plant.config(), "mqtt": {"url": self.broker.url},
            "http": {"listen": f"127.0.0.1:{self.reserve_port()}"}}))
        self.broker_restarts = 0
        self.numbers = itertools.count(1)
        self.ending = threading.Event()
        self.workers = []
        stack.callback(self.end_work)

    def keep(self, peer):
        self.stack.callback(peer.stop)
        return peer

    def reserve_port(self):
        """No other program is given it while its server is down."""
        holder = self.stack.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]

    def start_work(self):
        # The bridge's first look at a log replays nothing, so count from the first entry it tells.
        for name, genset in self.plant.gensets.items():
            def followed():
                genset.unit.log("READY")
                time.sleep(0.5)
                return self.witness.log_texts[name]
            wait_for(followed, lambda: f"the log of {name}:\n{self.bridge.log}")
        if self.fault == "value":
            next(iter(self.plant.probes.values())).hook = self.corrupt
        for work, pause in [(self.make_events, 0.4), (self.command_over_rest, 0.1),
                            (self.command_over_mqtt, 0.2)]:
            self.workers.append(threading.Thread(target=self.repeat, args=[work, pause]))
            self.workers[-1].start()

    def repeat(self, work, pause):
        while not self.ending.wait(pause):
            work()

    def end_work(self):
        self.ending.set()
        for worker in self.workers:
            worker.join()

    def corrupt(self, request, reply):
        wrong = request[0] == 3 and len(reply) == 6 and self.random.random() < 0.01
        return reply[:-1] + bytes([reply[-1] ^ 1]) if wrong else reply

    def make_events(self):
        for genset in self.plant.gensets.values():
            genset.add_entry()
        # An alarm stays until it is told: one that comes and goes between two polls is no event.
        for name, probe in self.plant.probes.items():
            if self.witness.alarm_changes[name] >= probe.alarm_changes:
                probe.change_alarm()

    def next_pulse(self):
        return self.random.choice(list(self.plant.probes)), next(self.numbers)

    def command_over_rest(self):
        """Sends one command until it is answered, as a careful client does."""
        device, number = self.next_pulse()
        for attempt in itertools.count():
            key = f"{number}-{attempt if self.fault == 'write' else 0}"
            with suppress(requests.RequestException):
                self.bridge.post(device, "pulse", {"Idempotency-Key": key}, number=number)
                self.witness.check_values(device, self.bridge.values(device))
                return
            if self.ending.wait(0.05):
                return

    def command_over_mqtt(self):
        device, number = self.next_pulse()
        for _ in range(2):
            self.witness.paho.publish(f"{ROOT}/{device}/command/pulse",
                                      json.dumps({"id": number, "number": number}), 1)

    def kill_often(self, kills):
        for kill in range(1, kills + 1):
            time.sleep(self.random.uniform(0.05, 2))
            # The broker leaves a live bridge, stays away for two of its lives, and comes back.
            if kill % KILLS_TO_A_BROKER_RESTART == 3:
                self.broker.stop()
                time.sleep(0.3)
            elif kill % KILLS_TO_A_BROKER_RESTART == 5:
                self.broker.start()
                self.broker_restarts += 1
                time.sleep(0.3)
            self.bridge.kill()
            if self.fault == "event":
                (self.bridge.data_dir / "busbar.db").unlink()
            self.bridge.start()
        if self.broker.popen.poll() is not None:
            self.broker.start()

    def watch_memory(self, seconds):
        """The bridge's own resident kilobytes, at ten even steps."""
        samples = []
        for _ in range(10):
            time.sleep(seconds / 10)
            status = Path(f"/proc/{self.bridge.pid}/status").read_text()
            samples.append(int(re.search(r"RssAnon:\s*(\d+)", status)[1]))
        return samples

    def history(self):
        events = []
        while page := self.bridge.events(after=events[-1]["id"] if events else 0):
            events += page
        return events

    def settle(self):
        """What went wrong, by kind, once the last events have had time to arrive."""
        self.end_work()
        history = self.history()
        with suppress(TimeoutError):
            wait_for(lambda: not self.witness.lost_events(history), timeout=30)
        return self.witness.failures(history)

    def extent(self):
        replies = self.plant.replies()
        probes, gensets = self.plant.probes.values(), self.plant.gensets.values()
        return {
            "broker restarts": self.broker_restarts,
            "replies": replies.total(),
            "replies damaged": replies.total() - replies["spare"],
            "values checked": self.witness.values_checked,
            "log entries": sum(len(genset.entries) for genset in gensets),
            "alarm changes": sum(probe.alarm_changes for probe in probes),
            "events received": len(self.witness.event_ids),
            "writes": sum(len(probe.pulses) for probe in probes),
        }


def parse_arguments():
    parser = argparse.ArgumentParser(prog="./dev soak", description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seconds", type=int, default=170, help="without a kill, to watch memory")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--fault", choices=FAULTS, help="shows that the soak can fail. "
                        + "; ".join(f"{name}: {meaning}" for name, meaning in FAULTS.items()))
    return parser.parse_args()


def run_bad_days(seed):
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        return BadDays(stack, Path(folder) / "yard", seed).run()


def report(title, extent, failures):
    """Returns whether everything was tried, and nothing went wrong."""
    print(f"\n{title}")
    for name, count in extent.items():
        print(f"{name:20}{count:9,}")
    for name, cases in failures.items():
        print(f"{name:20}{len(cases):9,}", *cases[:5])
    return all(extent.values()) and not any(failures.values())


def main():
    given = parse_arguments()
    with ProcessPoolExecutor(1) as pool, ExitStack() as stack:
        print("Starting the bad days of a second bridge", flush=True)
        bad_days = pool.submit(run_bad_days, given.seed)
        soak = Soak(stack, given.seed, given.fault)
        soak.start_work()
        print(f"Killing the bridge {given.kills} times", flush=True)
        soak.kill_often(given.kills)
        print(f"Leaving it to run for {given.seconds} s", flush=True)
        memory = soak.watch_memory(given.seconds)
        failures, extent = soak.settle(), soak.extent()

    passed = report("Damaged replies and SIGKILL", extent, failures)
    growth = memory[-1] - memory[4]
    print(f"{'memory growth':20}{growth:9,} KB in the second half, of {MOST_GROWTH_KB} allowed:",
          *memory)
    extent, failures, slowest_stop = bad_days.result()
    passed &= report("Bad days", extent, failures)
    print(f"{'slowest stop':20}{slowest_stop:9.2f} s, of {SLOWEST_STOP} allowed")
    passed &= growth <= MOST_GROWTH_KB and slowest_stop <= SLOWEST_STOP
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
