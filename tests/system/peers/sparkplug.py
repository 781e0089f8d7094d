"""A Sparkplug host application, whose codec is Eclipse Tahu's."""

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from .broker import MqttClient
from .wait import wait_for


class Tahu:
    def __init__(self):
        self._node = subprocess.Popen(["node", Path(__file__).parent / "tahu" / "codec.js"],
                                      stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def _ask(self, **request):
        print(json.dumps(request), file=self._node.stdin, flush=True)
        return json.loads(self._node.stdout.readline(),
                          object_hook=lambda each: int(each["long"]) if "long" in each else each)

    def decode(self, data):
        return self._ask(decode=data.hex())

    def encode(self, *metrics):
        return bytes.fromhex(self._ask(
            encode={"timestamp": int(time.time() * 1000), "metrics": metrics}))

    def stop(self):
        self._node.communicate()


@dataclass
class Payload:
    verb: str
    device: str
    metrics: list  # Each has its name, also where the message gave only the alias.

    def __getitem__(self, name):
        return next(metric for metric in self.metrics if metric["name"] == name)

    def values(self, historical=False):
        return {metric["name"]: metric["value"] for metric in self.metrics
                if metric.get("isHistorical", False) == historical}


class Host(MqttClient):
    """Follows the edge node `factory/plant`, and checks the rules that hold for every message."""

    def __init__(self, port, tahu):
        self.tahu = tahu
        self._packets = []
        self._payloads = []
        self._born = {}  # The metrics of the last birth, by device and alias.
        self._seq = None
        verbs = ("NBIRTH", "NDEATH", "NDATA", "DBIRTH", "DDEATH", "DDATA")
        super().__init__(port, [f"spBv1.0/factory/{verb}/plant/#" for verb in verbs])

    def _keep(self, _client, _data, message):
        self._packets.append(message)

    def payloads(self, verb=None, device=None):
        self._payloads += map(self._read, self._packets[len(self._payloads):])
        return [each for each in self._payloads
                if verb in (None, each.verb) and device in (None, each.device)]

    def wait_for(self, verb, device=None, condition=lambda payload: True, count=1):
        """The matching message with that number, past or future."""
        return wait_for(lambda: list(filter(condition, self.payloads(verb, device)))[count - 1:],
                        lambda: f"{verb} {device}; the last were {self.payloads()[-5:]}")[0]

    def events(self):
        return [json.loads(each.values()["event"]) for each in self.payloads()
                if each.values().get("event")]

    def write(self, device, retain=False, **metric):
        topic = f"DCMD/plant/{device}" if device else "NCMD/plant"
        self.publish(f"spBv1.0/factory/{topic}", self.tahu.encode(metric), retain=retain)

    def state(self, online, timestamp):
        self.publish("spBv1.0/STATE/scada", {"online": online, "timestamp": timestamp}, retain=True)

    def _read(self, message):
        verb, _, device = (message.topic.split("/")[2:] + [""])[:3]
        payload = self.tahu.decode(message.payload)
        metrics = payload.get("metrics", [])
        assert bool(device) == verb.startswith("D"), "tck-id-topic-structure-namespace-device-id-*"
        if verb == "NDEATH":
            assert message.qos == 1, "tck-id-payloads-ndeath-will-message-qos"
            assert "seq" not in payload, "tck-id-payloads-ndeath-seq"
            assert [each["name"] for each in metrics] == ["bdSeq"], "tck-id-topics-ndeath-payload"
            return Payload(verb, device, metrics)
        assert message.qos == 0, f"tck-id-topics-{verb.lower()}-mqtt"
        assert abs(payload["timestamp"] / 1000 - time.time()) < 600, (
            "tck-id-payloads-timestamp-in-UTC")
        if verb == "NBIRTH":
            self._born, self._seq = {}, -1
        self._seq = (self._seq + 1) % 256
        assert payload["seq"] == self._seq, "tck-id-payloads-sequence-num-incrementing"
        times = [each["timestamp"] for each in metrics]  # tck-id-payloads-name-birth-data-req*
        assert times == sorted(times), "tck-id-operational-behavior-data-publish-dbirth-order"
        if verb.endswith("BIRTH"):
            self._read_birth(device, metrics)
        elif verb == "DDEATH":
            del self._born[device]
        else:
            for metric in metrics:
                assert "name" not in metric, "tck-id-payloads-alias-data-cmd-requirement"
                declared = self._born[device][metric["alias"]]
                assert metric["type"] == declared["type"]
                metric["name"] = declared["name"]
        return Payload(verb, device, metrics)

    def _read_birth(self, device, metrics):
        assert device not in self._born
        assert all(each["name"] and each["type"] for each in metrics), (
            "tck-id-payloads-metric-datatype-req")
        aliased = [each for each in metrics
                   if each["name"] not in ("bdSeq", "Node Control/Rebirth")]
        aliases = [each["alias"] for each in aliased]  # tck-id-payloads-alias-birth-requirement
        aliases += [alias for others in self._born.values() for alias in others]
        assert len(set(aliases)) == len(aliases), "tck-id-payloads-alias-uniqueness"
        self._born[device] = {each["alias"]: each for each in aliased}
