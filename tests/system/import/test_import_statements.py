"""`busbar import` uses what a list states, and checks it against what else the list states."""

import json

import pytest

from peers.process import run_busbar
from peers.unit import Unit
from register_lists import ORDERED, PLAIN, column, points, sample, table

BASE = ("--address-base", 0)


@pytest.mark.parametrize("name, options, registers, expected", [
    ("decimals_for_display.csv", (*BASE, "--order", "abcd"), {20: 2301, 21: 52, 22: 0, 23: 1234},
     {"supply": 230.1, "draw": 5.2, "used": 1234}),
    ("times_ten.csv", BASE, {50: 215, 80: 200}, {"room": 21.5, "room_target": 20}),
    ("division_factor.tsv", (*BASE, "--order", "cdab"), {3: 0xFFF1, 8: 7, 9: 1, 30: 9},
     {"roof": -1.5, "runs": 65543, "slope": 9}),
    ("high_and_low_rows.csv", (*PLAIN, "--type", "u16"), {5: 1, 6: 4, 7: 3105},
     {"array_power": 6554, "array_voltage": 310.5}),
    ("states_in_unit.csv", (*PLAIN, "--gain", "divides"), {40: 755, 41: 1},
     {"level": 75.5, "leak": "Wet"}),
    ("parameter_number.csv", ("--type", "f32", "--order", "abcd"),
     {0: 0x4366, 1: 0x8000, 6: 0x40A0, 7: 0}, {"phase_1_volts": 230.5, "phase_1_current": 5}),
    ("scale_register.csv", ("--address-base", 1), {40083: 14470, 40084: 0xFFFF}, {"w": 1447}),
    ("divisor_in_unit.csv", PLAIN, {12: 2301, 13: 5002, 14: 150, 15: 0xFFF1},
     {"grid_voltage": 230.1, "grid_frequency": 50.02, "grid_power": 1500, "battery_current": -1.5}),
    ("address_ranges.csv", ORDERED, {10: 0x4142, 11: 0x4344, 12: 0, 13: 0, 30: 12, 31: 1, 32: 4},
     {"type_plate": "ABCD", "yield_this_day": 1.2, "yield_in_all": 6554}),
])
def test_a_list_gives_the_values_that_it_means(name, options, registers, expected, run, serve,
                                               tmp_path):
    (tmp_path / "box.yaml").write_text(run(sample(name), *options).stdout)
    state = run_busbar("read", serve({1: Unit(registers)}).url, "--model", "box", "--profiles",
                       tmp_path, "--timeout", "20s", "--json").stdout
    assert json.loads(state)["values"] == expected


@pytest.mark.parametrize("header, rows, options, expected", [
    ("unit", ["10V", "0.1W"], ("--gain", "divides"), [(0.1, "V"), (10, "W")]),
    ("unit", ["0.1V", "10W"], (), [(0.1, "V"), (10, "W")]),
    ("unit", ["10mV"], (), [(0.01, "V")]),
    ("scale;unit;min;max", ["10;V;0;27.5", "100;A;;"], (), [(0.1, "V"), (0.01, "A")]),
    ("gain;unit", ["10;0.1 V"], (), [(0.1, "V")]),
    ("scale;unit;note", ["0.1;V;Voltage x10"], (), [(0.1, "V")]),
    ("scale;unit", ["0.1;V", "*10;°C"], ("--gain", "divides"), [(0.1, "V"), (0.1, "°C")]),
    ("resolution;unit", ["10 mV;V"], (), [(0.01, "V")]),
    ("multiplier;unit", ["10;V", "0;A"], (), [(10, "V"), (None, "A")]),
    ("decimals;unit", ["1;V", "0;W"], (), [(0.1, "V"), (None, "W")]),
    ("range;unit", ["0 to 655.35;A"], (), [(0.01, "A")]),
    ("range", ["50~350 (5,0~35,0 °C)"], (), [(0.1, "°C")]),
    ("formula;unit", ["raw / 100;Hz"], (), [(0.01, "Hz")]),
    ("description", ["Supply (0.1 V)", "Heat in °C", "Load [kW]", "Unit: A/100", "Phase (A)",
                     "Breaker (100 A)", "Terminal X10", "Divided by 10"], (),
     [(0.1, "V"), (None, "°C"), (1000, "W"), (0.01, "A"), *[(None, None)] * 3, (0.1, None)]),
    ("unit", ["1/10 °C", "V (0.1)", "10^-2 A", "x0.1V", "0.1°C/bit", "Hz (x100)"],
     ("--gain", "divides"),
     [(0.1, "°C"), (0.1, "V"), (0.01, "A"), (0.1, "V"), (0.1, "°C"), (0.01, "Hz")]),
    ("unit;remarks", ["V;1 LSB = 0.1 V", "V;2301 represents 230.1V", "Hz;50.00 Hz = 5000",
                      "%;2 decimals", "A;XXX.X", "s;1 = 100 ms"], (),
     [(0.1, "V"), (0.1, "V"), (0.01, "Hz"), (0.01, "%"), (0.1, "A"), (None, "s")]),
    ("format;unit", ["FIX2;V", "TEMP;°C", "FIX0;W"], (), [(0.01, "V"), (0.1, "°C"), (None, "W")]),
    ("conversion", ["/10", "x 0.01"], (), [(0.1, None), (0.01, None)]),
    ("raw min;raw max;min;max", ["0;4000;0;10"], (), [(0.0025, None)]),
    ("K", ["10"], ("--column", "k=divisor"), [(0.1, None)]),
    ("K", ["10"], ("--column", "K=ignore"), [(None, None)]),
    ("scale", ["-2", "1"], ("--column", "scale=exponent"), [(0.01, None), (10, None)]),
])
def test_a_scale_or_a_unit_is_used_wherever_it_is_stated(header, rows, options, expected, run):
    rows = [f"{n};u16;{row}" for n, row in enumerate(rows)]
    done = run(table(f"address;type;{header}", *rows), *PLAIN, *options)
    assert column(done, "scale", "unit") == expected


@pytest.mark.parametrize("header, row, reason", [
    ("scale;note", "0.01;215 = 21.5", "two scales"),
    ("min;max", "0.5;9.5", "has decimals"),
    ("step", "0.1", "a step of 0.1"),
    ("note", "Sent with offset 1000", "an offset"),
    ("unit", "pulses per 10 l", "no scale that is safe"),
    ("note", "Bit 15 is the sign", "a sign bit"),
    ("resolution;unit", "0.1 A;V", "two units"),
])
def test_a_row_that_contradicts_itself_is_skipped(header, row, reason, run):
    assert reason in run(table(f"address;type;{header}", f"0;u16;{row}"), *PLAIN, status=2).stderr


def test_a_negative_range_gives_a_sign(run):
    done = run(table("address;range", "0;-40 to 80", "1;0-100"), *PLAIN, "--type", "u16")
    assert column(done, "type") == [("i16",), ("u16",)]


def test_other_cells_say_how_to_read_the_bits(run):
    done = run(table("address;type;word swap;invalid value;note", "0;u16;;-32768;Two's complement",
                     "1;u16;;0xFFFF;BCD", "2;u32;yes;;", "4;u32;no;;"), *PLAIN)
    assert column(done, "type", "order", "missing") == [
        ("i16", None, -32768), ("bcd16", None, 0xFFFF), ("u32", "cdab", None), ("u32", None, None)]


def test_energies_and_powers_get_the_units_of_the_built_in_models(run):
    done = run("address,name,type,unit\n0,Power,f32,kW\n2,Energy,int64,Wh\n6,Net energy,i64,varh\n"
               "10,Capacity,u16,kWh\n", *ORDERED)
    assert column(done, "scale", "unit", "counter") == [
        (1000, "W", None), (0.001, "kWh", True), (0.001, "kvarh", None), (None, "kWh", None)]


@pytest.mark.parametrize("first, second, options, expected", [
    ("Energy L,u16,kWh", "Energy H,u16,kWh", (), {"energy": ("u32", "cdab")}),
    ("Count (high word),i16,", "Count (low word),u16,", (), {"count": ("i32", None)}),
    ("电量高位,u16,", "电量低位,u16,", (), {"register_1": ("u32", None)}),
    ("Flow H,u16,", "Flow L,u16,", ("--pairs", "join"), {"flow": ("u32", None)}),
    ("Power limit high,u16,W", "Power limit low,u16,W", (),
     {"power_limit_high": ("u16", None), "power_limit_low": ("u16", None)}),
])
def test_a_high_and_a_low_word_are_one_value(first, second, options, expected, run):
    found = points(run(f"address,name,type,unit\n1,{first}\n2,{second}\n", *PLAIN, *options))
    assert {name: (point["type"], point.get("order")) for name, point in found.items()} == expected


@pytest.mark.parametrize("content", [
    "Input registers, 0-based, low word first\naddress,name,type\n12,a,float\n",
    "register;address;function;name;type;note\n13;12;4;a;float;LSW first\n",
    "register,hex,name,type,byte order\n30013,000C,a,float,CDAB\n",
    "Adresse (PDU);Funktion;Bezeichnung;Datentyp\n12;4;a;floatsw\n",
])
def test_a_list_that_states_everything_gets_no_question(content, run):
    assert column(run(content), "table", "address", "order") == [("input", 12, "cdab")]


def test_a_name_may_be_in_a_second_column(run):
    done = run("variable name,address,documented name,type\nUa,0,Voltage,u16\n,1,Current,u16\n",
               *PLAIN)
    assert list(points(done)) == ["ua", "current"] and points(done)["ua"]["note"] == "Voltage"


def test_rows_that_share_a_register_get_their_bits(run):
    done = run(table("address;type;note", "1;8bit;", "1.b8;4bit;", "2;bool;Bit 3", "2;u8;high byte",
                     "2;bool;"), *PLAIN)
    assert column(done, "address", "bit", "bits") == [
        (1, None, "0..7"), (1, None, "8..11"), (2, None, "8..15"), (2, 3, None)]
    assert "skipped 'p5': it shares its register" in done.stderr


def test_columns_with_unknown_headings_can_be_named(run):
    done = run("Wo;Was;Wie\n7;Heat;s16\n", *PLAIN, "--column", "Wo=address", "--column", "Was=name")
    assert points(done) == {"heat": {"table": "input", "address": 7, "type": "i16"}}
