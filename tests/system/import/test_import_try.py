"""`busbar import --try`, which reads the device with the new profile."""

import struct

import pytest

from peers.unit import Unit
from register_lists import ORDERED, PLAIN, column

METER = """address,name,type,unit
11,Voltage,float,V
13,Current,float,A
15,Frequency,float,Hz
"""


def meter(low_word_first=False, padding=0):
    """Its first value is at wire address 10. It has `padding` empty registers on each side."""
    words = [0] * padding
    for value in (230.1, 5.23, 49.98):
        pair = struct.unpack(">HH", struct.pack(">f", value))
        words += reversed(pair) if low_word_first else pair
    return Unit(enumerate(words + [0] * padding, 10 - padding), functions=(4,))


@pytest.fixture
def attempt(run, serve):
    def try_on(unit, content, *options, status=0, scheme="tcp"):
        done = run(content, "--try", serve({7: unit}, scheme=scheme).url, "--unit", 7,
                   "--timeout", "20s", *options, status=status)
        assert {request[0] for request in unit.requests} <= {3, 4}
        return done
    return try_on


def line_of(done, point):
    return " ".join(next(line for line in done.stderr.splitlines()
                         if line.startswith(point + " ")).split())


def test_each_point_shows_its_words_and_its_value(attempt):
    done = attempt(meter(), METER, "--address-base", 1, "--table", "input", "--order", "abcd",
                   "--baud", 19200, scheme="rtu")
    assert line_of(done, "voltage") == "voltage input 10 4366 199A 230.1 V"
    assert "implausible" not in done.stderr.lower()
    assert column(done, "address") == [(10,), (12,), (14,)]


def test_an_implausible_value_is_marked(attempt):
    done = attempt(Unit({0: 23010, 1: 50, 2: 215}), "address,name,type,unit\n0,Voltage,u16,V\n"
                   "1,Frequency,u16,0.01Hz\n2,Heat,u16,0.1°C\n9,Other,u16,A\n", *PLAIN)
    assert line_of(done, "voltage").endswith("23010 V <- implausible")
    assert line_of(done, "frequency").endswith("0.5 Hz <- implausible")
    assert line_of(done, "heat").endswith("21.5 °C")
    assert line_of(done, "other").endswith("refused")
    assert len(column(done, "address")) == 4


@pytest.mark.parametrize("low_word_first, base, advice", [
    (True, 1, "plausible with --order cdab."), (False, 0, "plausible with --address-base 1.")])
def test_a_better_order_or_base_is_named(low_word_first, base, advice, attempt):
    done = attempt(meter(low_word_first), METER, "--address-base", base, "--table", "input",
                   "--order", "abcd", status=1)
    assert advice in done.stderr and done.stdout == ""


def test_a_wrong_base_that_hides_a_wrong_order_is_pointed_out(attempt):
    unit = meter(low_word_first=True, padding=2)
    assert "better with --address-base 1 --order cdab." in attempt(unit, METER, *ORDERED).stderr
    assert "give --order" in attempt(unit, METER, status=2).stderr


def test_a_configuration_that_does_not_fit_the_device(attempt):
    sensors = "".join(f"- {{name: p{n}, address: {10 + 2 * n}, input_type: input, slave: 1, "
                      f"data_type: float32, unit_of_measurement: {unit}}}\n"
                      for n, unit in enumerate(["V", "A", "Hz"]))
    assert "plausible with the word order cdab" in attempt(meter(True), sensors, status=1).stderr


def test_the_device_settles_what_the_list_leaves_open(attempt):
    done = attempt(meter(low_word_first=True), METER)
    assert "--address-base 1 --table input --order cdab" in done.stderr
    assert column(done, "table", "address", "order") == [("input", n, "cdab") for n in (10, 12, 14)]


def test_the_device_settles_the_direction_of_a_scale(attempt):
    done = attempt(Unit({0: 2301, 1: 5002}), "address,name,type,gain,unit\n0,U,u16,10,V\n"
                   "1,F,u16,100,Hz\n")
    assert column(done, "scale") == [(0.1,), (0.01,)]


def test_what_the_device_does_not_settle_is_still_asked(attempt):
    done = attempt(Unit({0: 2301, 1: 0, 2: 0}), "address,name,type,unit\n0,U,u16,0.1V\n"
                   "1,Energy,u32,kWh\n", *PLAIN, status=2)
    assert "give --order abcd" in done.stderr and done.stdout == ""


def test_a_silent_device_leaves_the_profile_untried(run, serve):
    done = run(METER, *ORDERED, "--try", serve({}).url, "--timeout", "20ms", status=1)
    assert "The device was not read" in done.stderr and len(column(done, "address")) == 3
