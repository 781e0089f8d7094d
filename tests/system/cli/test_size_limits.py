"""Small files that multiply, and large files, are read or refused within the documented limits."""

import pytest

from peers.process import run_busbar

HEAD = "model: box\ndefaults: {table: input}\n"
ONE_GROUP = "groups: {live: {points: {x: {address: 0}}}}\n"


def aliased_commands():
    text = HEAD + ONE_GROUP + "commands:\n  s0: &s0 {commands: {go: {address: 0, value: 1}}}\n"
    for level in range(1, 12):
        inner = ", ".join(f"k{n}: *s{level - 1}" for n in range(10))
        text += f"  s{level}: &s{level} {{commands: {{{inner}}}}}\n"
    return text


def aliased_groups():
    first = "  g: &g {repeat: 1..4, stride: 2000, as: m, points: {'x{m}_{n}': " \
            "{address: 0, repeat: 1..2000}}}\n"
    return HEAD + "groups:\n" + first + "".join(f"  g{n}: *g\n" for n in range(400))


def nested_sets():
    sets = "".join(f"  s{n}: [{', '.join([f's{n + 1}'] * 30)}]\n" for n in range(7))
    return HEAD + ONE_GROUP.replace("0}", "0, when: s0}") + "sets:\n" + sets + "  s7: box\n"


def chained_aliases():
    return "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(100))


PROFILES = {
    "aliases written out, the file is larger than 16 MB": aliased_commands(),
    "at most 20000 points": aliased_groups(),
    "the profile is too large": nested_sets(),
    "is too large once": HEAD + "groups: {live: {points: {'x{n}': {address: 0, stride: 0, "
                                "repeat: 1..2000, flags: [A1..A2000]}}}}",
    "nested more than 64": chained_aliases(),
    "more than 1000 variants": HEAD + ONE_GROUP + f"options: {{a: {list(range(2000))}}}",
    "larger than 2 MB": HEAD + ONE_GROUP + "# A comment\n" * 200_000,
}

HEADER = "address,name,type,table\n"
LISTS = {
    "larger than 4 MB": HEADER + "1,Voltage,u16,input\n" * 1_100_000,
    "more than 100000 lines": HEADER + "1\n" * 100_001,
    "more than 400000 cells": HEADER + ("," * 100 + "\n") * 4_000,
    "more than 500 header rows": HEADER * 501,
    "more than 10000 bytes": HEADER + "1," + "a" * 10_001,
    "500 different headings": "".join(f"address,name,a_{n},b_{n}\n" for n in range(300)),
    "make more than 100000 points":
        "sensors:\n  - &s {name: x, address: 0, virtual_count: 2000}\n" + "  - *s\n" * 60,
}


@pytest.mark.parametrize("cause", PROFILES)
def test_a_profile_beyond_a_limit_is_refused(cause, tmp_path):
    (tmp_path / "box.yaml").write_text(PROFILES[cause])
    assert cause in run_busbar("models", "--profiles", tmp_path, status=2).stderr


@pytest.mark.parametrize("cause", LISTS)
def test_a_list_beyond_a_limit_is_refused(cause, tmp_path):
    (tmp_path / "list").write_text(LISTS[cause])
    assert cause in run_busbar("import", tmp_path / "list", "--model", "box", status=2).stderr


def test_many_rows_of_one_name_are_numbered(tmp_path):
    rows = "".join(f"{n},Voltage,u16,input\n" for n in range(3000))
    (tmp_path / "list.csv").write_text(HEADER + rows)
    done = run_busbar("import", tmp_path / "list.csv", "--model", "box", "--address-base", 0)
    assert "voltage_3000: {table: input, address: 2999," in done.stdout
