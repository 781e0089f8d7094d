"""`busbar simulate`, as another make's master sees it: mbpoll, which is built on libmodbus."""

import json
import math
import re
import subprocess

import pytest

from peers.process import Process, Simulator, run_busbar
from peers.wait import PATIENCE, wait_for

INPUT_32 = ["-t", "3:int", "-B"]
HOLDING = ["-t", "4"]

# A row of each manual, by its own address, and the raw values that make sense there.
DMG_VOLTAGE = (INPUT_32, 0x02, range(21_000, 25_000))
RGK_BATTERY = (INPUT_32, 0x0FA8, range(1_000, 3_000))
DCRJ_VOLTAGE = (INPUT_32, 0x04, range(370, 430))
ROWS = {
    **dict.fromkeys(["dmg210", "dmg300", "dmg700", "dmg800", "dmg900"], DMG_VOLTAGE),
    **dict.fromkeys(["rgk610", "rgk700", "rgk700sa", "rgk750", "rgk800", "rgk800sa", "rgk900",
                     "rgk900sa", "rgk900mc"], RGK_BATTERY),
    "8bga": (INPUT_32, 0x06, range(3_700, 4_300)),
    "dcrj8": DCRJ_VOLTAGE,
    "dcrj12": DCRJ_VOLTAGE,
    "micra_e": (["-0", *HOLDING], 62, range(2_100, 2_500)),
}
UNITS = {model: unit for unit, model in enumerate(ROWS, 1)}

PROFILE = """
model: pump
max_registers: 4
groups:
  live:
    points:
      voltage: {table: input, address: 0, type: f32, unit: V}
      shaft: {table: input, address: 2, type: u16, scale: 0.01, unit: kW}
      outlet: {table: input, address: 3, type: i16, scale: 0.1, unit: °C}
      starts: {table: input, address: 4, type: u32, counter: true}
      running: {table: discrete, address: 0}
      limit: {table: holding, address: 12, type: i16, min: 5, max: 50, write: configure}
commands:
  start: {table: coil, address: 7, value: true, read_back: running}
"""


class Mbpoll:
    """Addresses count from 1, as Lovato's manuals do, unless the arguments hold -0."""

    def __init__(self, *line, target):
        self.line, self.target = line, target

    @classmethod
    def over_tcp(cls, simulator):
        return cls("-p", simulator.url.rsplit(":", 1)[1], target="127.0.0.1")

    def ask(self, unit, *arguments, write=()):
        command = ["mbpoll", "-1", "-q", "-o", 10, *self.line, "-a", unit, *arguments, self.target,
                   *write]
        return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True,
                              stderr=subprocess.STDOUT, timeout=PATIENCE).stdout

    def read(self, unit, *arguments):
        output = self.ask(unit, *arguments)
        values = [float(value) for value in re.findall(r"^\[\d+\]:\s+(\S+)", output, re.M)]
        assert values, output
        return values

    def check_every_model(self):
        for model, (table, address, sensible) in ROWS.items():
            assert int(self.read(UNITS[model], *table, "-r", address)[0]) in sensible, model


@pytest.fixture(scope="module")
def plant():
    simulator = Simulator(*ROWS)
    yield simulator
    assert simulator.stop() == 0


def test_every_model_answers_over_tcp(plant):
    Mbpoll.over_tcp(plant).check_every_model()
    plant.wait_for_log("unit 18: micra_e")


def test_every_model_answers_on_a_serial_line(keep, simulate, tmp_path):
    ends = [tmp_path / "unit", tmp_path / "master"]
    keep(Process(["socat", *(f"pty,raw,echo=0,link={end}" for end in ends)]))
    wait_for(lambda: all(end.exists() for end in ends), "the pair of ptys")
    simulate("--baud", 19200, *ROWS, url=f"rtu://{ends[0]}")
    Mbpoll("-m", "rtu", "-b", 19200, "-P", "none", target=ends[1]).check_every_model()


@pytest.mark.parametrize("model, arguments, refusal", [
    ("dmg800", ["-t", 3, "-r", 0x2C], "Illegal data address"),
    ("dmg800", ["-t", 0, "-r", 1], "Illegal function"),
    ("dcrj12", ["-t", 3, "-r", 2, "-c", 21], "Illegal data address"),
    ("dcrj12", ["-t", 4, "-r", 2], "Illegal function"),
    ("micra_e", ["-t", 3, "-r", 1], "Illegal function"),
])
def test_a_unit_refuses_what_the_real_one_does(plant, model, arguments, refusal):
    assert refusal in Mbpoll.over_tcp(plant).ask(UNITS[model], *arguments)


def test_a_meters_values_agree_and_move(plant):
    master, meter = Mbpoll.over_tcp(plant), UNITS["dmg800"]
    row = dict(zip(range(0x02, 0x2C, 2), master.read(meter, *INPUT_32, "-r", 2, "-c", 21)))
    volts, amps, factor = row[0x02] / 100, row[0x08] / 10_000, row[0x26] / 10_000
    watts, reactive, apparent = row[0x14] / 100, row[0x1A] / 100, row[0x20] / 100
    assert watts == pytest.approx(volts * amps * factor, rel=0.001)
    assert apparent == pytest.approx(math.hypot(watts, reactive), rel=0.01)
    assert row[0x0E] / 100 == pytest.approx(volts * math.sqrt(3), rel=0.01)

    def energy():
        return master.read(meter, *INPUT_32, "-r", 0x1B22)[0]
    before = energy()
    wait_for(lambda: energy() > before, "the energy to rise")
    wait_for(lambda: master.read(meter, *INPUT_32, "-r", 0x08)[0] != row[0x08], "another current")


@pytest.mark.parametrize("scheme", ["rtu+tcp", "ascii+tcp"])
def test_the_bridge_reads_a_dcrj_in_the_serial_framings(simulate, scheme):
    simulator = simulate("DCRJ8:7", url=f"{scheme}://127.0.0.1:0")
    state = json.loads(run_busbar("read", simulator.url, "--unit", 7, "--json").stdout)
    assert 0.9 < state["values"]["cos_phi"] <= 1
    assert "step_8_state" in state["values"] and "step_9_state" not in state["values"]


def test_a_users_profile(simulate, tmp_path):
    (tmp_path / "pump.yaml").write_text(PROFILE, encoding="utf-8")
    master = Mbpoll.over_tcp(simulate("--profiles", tmp_path, "pump:3"))
    assert 210 < master.read(3, "-0", "-t", "3:float", "-B", "-r", 0)[0] < 250
    shaft, outlet = master.read(3, "-0", "-t", 3, "-r", 2, "-c", 2)
    assert 100 < shaft < 300 and 150 < outlet < 350
    assert master.read(3, "-0", *INPUT_32, "-r", 4)[0] > 0
    assert "Illegal data value" in master.ask(3, "-0", "-t", 3, "-r", 0, "-c", 5)
    assert "Illegal data address" in master.ask(3, "-0", *HOLDING, "-r", 0)

    limit = ["-0", *HOLDING, "-r", 12]
    assert master.read(3, *limit) == [5]
    master.ask(3, *limit, write=[42])
    assert "Illegal data value" in master.ask(3, *limit, write=[51])
    assert master.read(3, *limit) == [42]
    assert "Illegal data address" in master.ask(3, "-0", *HOLDING, "-r", 13, write=[1])

    running = ["-0", "-t", 1, "-r", 0]
    assert master.read(3, *running) == [0]
    master.ask(3, "-0", "-t", 0, "-r", 7, write=[1])
    assert master.read(3, *running) == [1]


def test_units_without_an_id_take_those_left_free(simulate):
    simulator = simulate("micra_e", "dcrj8:1-3", "dcrj12")
    simulator.wait_for_log("units 1-3: dcrj8\n  unit 4: micra_e\n  unit 5: dcrj12\n")


@pytest.mark.parametrize("arguments, cause", [
    (["dcrj13"], "did you mean 'dcrj12'"),
    (["dcrj8:248"], "from 1 to 247"),
    (["dcrj8:"], "from 1 to 247"),
    (["dcrj8:1-3", "micra_e:2"], "unit 2 is a dcrj8 already"),
    (["dcrj8,alrm=A01"], "did you mean 'alarm'"),
    (["dcrj8,log=many"], "log must be a whole number"),
    (["dcrj8,alarm=A12"], "no alarm 'A12'"),
    (["dcrj8,fan"], "KEY=VALUE"),
    (["dcrj8", "--format", "9X1"], "9X1"),
])
def test_a_bad_argument_is_named(arguments, cause):
    assert cause in run_busbar("simulate", "tcp://127.0.0.1:0", *arguments, status=2).stderr


def test_a_port_that_is_taken(plant):
    failed = run_busbar("simulate", plant.url, "dcrj8", status=1)
    assert plant.url.rsplit(":", 1)[1] in failed.stderr
