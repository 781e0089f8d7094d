"""The OpenAPI document against the routes, and against the tools that users feed it to."""

import json
import subprocess

import jsonschema
import pytest

from peers.bridge import plant
from peers.document import DOCUMENT, resolve
from peers.process import ROOT
from peers.raw_http import Pump
from peers.wait import PATIENCE

TOOLS = ROOT / "openapi"
TYPED_CALLS = """
import type { operations } from "./busbar";
type Body<Id extends keyof operations> =
  operations[Id] extends { requestBody: { content: { "application/json": infer T } } } ? T : never;
const good: Body<"pump.set_mode"> = { mode: "auto" };
// @ts-expect-error: no such mode
const bad: Body<"pump.set_mode"> = { mode: "fast" };
// @ts-expect-error: not confirmed
const rash: Body<"pump.factory_defaults"> = {};
"""


@pytest.fixture
def bridge(start_bridge, keep, tmp_path):
    """With a device of each family, for their commands. Those need not answer."""
    pump = keep(Pump(tmp_path))
    models = ("pump", "dmg900", "rgk800", "8bga", "dcrj12", "micra_e")
    return start_bridge({**pump.config,
                         **plant(pump.line.url, **{model: {"model": model} for model in models})})


def npm(*arguments):
    done = subprocess.run(["npm", *map(str, arguments)], cwd=TOOLS, capture_output=True, text=True,
                          timeout=5 * PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_document_and_the_routes_agree(bridge):
    def query_names(operation):
        parameters = map(resolve, operation.get("parameters", []))
        return [each["name"] for each in parameters if each["in"] == "query"]
    documented = {(method.upper(), path): query_names(operation)
                  for path, item in DOCUMENT["paths"].items()
                  for method, operation in item.items() if method != "parameters"}
    assert documented == {(route["method"], route["path"]): route["query"]
                          for route in bridge.get("/api/v1")["routes"]}


def test_the_served_document_adds_a_typed_operation_for_each_command(bridge):
    served = bridge.get("/openapi.json")
    added = {path: served["paths"].pop(path) for path in list(served["paths"])
             if path not in DOCUMENT["paths"]}
    assert served == {**DOCUMENT,
                      "info": {**DOCUMENT["info"], "version": bridge.get("bridge")["version"]}}
    assert set(added) == {f"/api/v1/devices/{device}/commands/{command}"
                          for device in bridge.config["devices"]
                          for command in bridge.get(f"devices/{device}")["commands"]}

    def takes(command, **arguments):
        body = added[f"/api/v1/devices/pump/commands/{command}"]["post"]["requestBody"]
        return jsonschema.Draft202012Validator(
            body["content"]["application/json"]["schema"]).is_valid(arguments)
    assert takes("start") and not takes("start", force=True)
    assert takes("set_limit", value=0.3) and not takes("set_limit", value=25.1)
    assert takes("factory_defaults", confirm="pump") and not takes("factory_defaults", confirm="x")


def test_the_served_document_passes_redocly_and_types_a_client(bridge, tmp_path):
    if not (TOOLS / "node_modules").exists():
        npm("ci", "--no-audit", "--no-fund")
    document = tmp_path / "openapi.json"
    document.write_text(json.dumps(bridge.get("/openapi.json"), indent=1))
    npm("run", "redocly", "--", document)
    npm("exec", "--no", "--", "openapi-typescript", document, "--output", tmp_path / "busbar.ts")
    (tmp_path / "calls.ts").write_text(TYPED_CALLS)
    npm("exec", "--no", "--", "tsc", "--strict", "--noEmit", "--lib", "es5", tmp_path / "calls.ts")
