"""`busbar check`: files as people save them, and mistakes with their lines."""

import json
import os

import jsonschema
import pytest
import yaml

from peers.process import ROOT, run_busbar

CLEAN = """\
name: plant
buses:
  panel:
    url: rtu:///dev/absent
    baud: 19200
    format: 8E1
devices:
  first:
    bus: panel
    unit: 12
    model: dmg800
    access: operate
  second:
    bus: panel
    unit: 19
    model: dmg800
    access: operate
"""

MERGED = CLEAN[:CLEAN.index("devices:")] + """\
x-meter: &meter {bus: panel, unit: 1, model: dmg800, access: operate}
devices:
  first: {<<: *meter, unit: 12}
  second: {unit: 19, <<: [*meter]}
"""

SAVED_AS = {
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-8": ("# 40 °C, l'armoire d'été\n" + CLEAN).encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "case": CLEAN.replace("dmg", "DMG").replace("operate", "Operate").replace("8E", "8e").encode(),
    "zeros": CLEAN.replace("unit: ", "unit: 00").replace("baud: ", "baud: 0").encode(),
    "quotes": CLEAN.replace(": 12", ': "12"').replace("19200", "'19200'").encode(),
    "merge": MERGED.encode(),
    "markers": f"---\n{CLEAN}...\n".encode(),
    "environment": CLEAN.replace("19200", "${BAUD}").encode(),
}

MISTAKES = [
    ("    baud: 19200", "    buad: 19200", 5, "unknown key 'buad'; did you mean 'baud'?"),
    ("    format: 8E1", "    baud: 9600", 6, "duplicate key 'baud', first on line 5"),
    ("    baud", "\tbaud", 5, "a tab in the indentation"),
    ("url: rtu", 'url: "rtu', 4, 'the quote " is not closed'),
    ("name: plant", "name: 'plant", 1, "the quote ' is not closed"),
    ("  first:", "  first: &loop\n    poll: *loop", 9, "alias cycle"),
    ("unit: 19", "unit: 12", 15, "'first' and 'second' both have unit 12 on bus 'panel'"),
    ("devices:", "  other:\n    url: ascii:///dev/absent\ndevices:", 8, "panel"),
    ("model: dmg800", "model: dgm800", 11, "did you mean 'dmg800'?"),
    ("bus: panel", "bus: pannel", 9, "did you mean 'panel'?"),
    ("unit: 12", "unit: 300", 10, "'unit' must be a whole number"),
    ("unit: 12", "unit: 12\n    poll: {live: 5}", 11, "500ms"),
    ("name: plant", "name: My/Plant", 1, "may only have a-z"),
    ("name: plant", "data_dir: data", 1, "the key 'name' is missing"),
    ("19200", "${BUSBAR_UNSET}", 5, "the environment variable BUSBAR_UNSET is not set"),
    ("    model", "   model", 11, "check its indentation"),
    ("buses:", "profiles: absent\nbuses:", 2, "there is no folder"),
    ("unit: 12", "unit: 0", 10, "unit 0 addresses every unit"),
    ("name: plant", "name: !secret plant", 1, "use ${NAME}"),
    ("format: 8E1", "format:8E1", 6, "a space must follow the colon"),
    ("devices:", "store: {events:4MB}\ndevices:", 7, "a space must follow the colon"),
    ("unit: 12", "unit: 12\n    name: %", 11, "needs quotes"),
    ("unit: 12", "unit: 12\n    name: *main", 11, "needs quotes"),
    ("devices:", "store: {events: 1000000,5}\ndevices:", 7, "decimals take a point"),
    ("    baud", "\u00a0\u00a0\u00a0\u00a0baud", 5, "a no-break space"),
    ("baud: ", "baud:\u00a0", 5, "a no-break space"),
    ("baud: 19200", "baud:19200", 5, "a space must follow the colon"),
    ("bus: panel", 'name: "Main\n    note: x"\n    bus: panel', 9, 'the quote " is not closed'),
    ("bus: panel", "name: &a 'Main\n    bus: panel", 9, "the quote ' is not closed"),
    ("buses:", 'x-a:\n  - "b\n  - c\nx-d: "e"\nbuses:', 3, 'the quote " is not closed'),
    ("unit: 12", "unit: 12\x04", 10, "a control character"),
    ("devices:", "---\ndevices:", 8, "a second document"),
]

SCHEMA = json.loads((ROOT / "config" / "busbar.schema.json").read_text())
EXAMPLES = sorted((ROOT / "config").glob("*.yaml"))


def check(folder, content, status=0):
    (folder / "plant.yaml").write_bytes(content)
    return run_busbar("check", "-c", "plant.yaml", cwd=folder, status=status,
                      env={**os.environ, "BAUD": "19200"})


def test_the_plan_and_the_load_are_printed(tmp_path):
    config = CLEAN.replace("access: operate", "poll: {status: off, energy: off}")
    plan = check(tmp_path, config.encode()).stdout
    assert "second: unit 19, dmg800" in plan
    assert "42 input registers at 0001H" in plan
    # Two units, each 3 requests of 8 bytes, 3 replies of 5 + 168 in all, 6 silences of 3.5.
    assert f"{2 * (24 + 15 + 168 + 21) * 11 / 19200:.0%} of the line" in plan
    assert "overloaded" not in plan
    assert "overloaded" in check(tmp_path, config.replace("19200", "2400").encode()).stdout


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_means_the_same_however_it_was_saved(tmp_path, way):
    assert check(tmp_path, SAVED_AS[way]).stdout == check(tmp_path, CLEAN.encode()).stdout


@pytest.mark.parametrize("right, wrong, line, cause", MISTAKES)
def test_a_mistake_is_named_with_its_line(tmp_path, right, wrong, line, cause):
    done = check(tmp_path, CLEAN.replace(right, wrong, 1).encode(), status=2)
    assert done.stderr.startswith(f"plant.yaml:{line}: ")
    assert cause in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("content, line", [
    ((CLEAN + "# però\n").encode() + "# 40 °C\n".encode("latin-1"), 19),
    (("# l'armoire d'été\n" + CLEAN).encode("cp1252"), 1),
    (CLEAN.replace("\n", "\r\n").replace("8E1", "8E1 # °").encode("cp1252"), 6),
    (CLEAN.replace("8E1", "8E1 # \ud83d").encode("utf-16", "surrogatepass"), 6),
    (CLEAN.encode("utf-16") + b"#", 18),
], ids=["one byte", "windows-1252", "crlf", "lone surrogate", "half a character"])
def test_a_config_that_is_not_unicode_is_refused(tmp_path, content, line):
    error = check(tmp_path, content, status=2).stderr
    assert error.startswith(f"plant.yaml:{line}: this line is not UTF-8")
    assert "'Save as'" in error


def test_a_profile_that_is_not_unicode_is_refused(tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "box.yaml").write_bytes("model: box\n# °C\n".encode("cp1252"))
    error = check(tmp_path, (CLEAN + "profiles: profiles\n").encode(), status=2).stderr
    assert error.startswith("profiles/box.yaml:2: this line is not UTF-8")


def test_run_refuses_a_bad_config_before_it_touches_anything(tmp_path):
    (tmp_path / "plant.yaml").write_text(CLEAN + "mqqt: {}\n")
    done = run_busbar("run", "-c", "plant.yaml", cwd=tmp_path, status=2)
    assert done.stderr == "plant.yaml:18: unknown key 'mqqt'; did you mean 'mqtt'?\n"
    assert os.listdir(tmp_path) == ["plant.yaml"]
    assert "absent.yaml: cannot be read" in run_busbar("run", "-c", "absent.yaml", status=2).stderr


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_pass_the_check_and_the_schema(example):
    secrets = dict.fromkeys(["BUSBAR_TOKEN", "MQTT_PASSWORD"], "0123456789abcdef")
    assert "is valid" in run_busbar("check", "-c", example, env={**os.environ, **secrets}).stdout
    jsonschema.validate(yaml.safe_load(example.read_text()), SCHEMA)


def test_the_schema_knows_every_built_in_model_and_refuses_a_misspelt_key():
    models = [each["model"] for each in json.loads(run_busbar("models", "--json").stdout)]
    assert sorted(SCHEMA["$defs"]["device"]["properties"]["model"]["examples"]) == sorted(models)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(CLEAN.replace("baud", "buad")), SCHEMA)
