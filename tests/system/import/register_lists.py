"""Makes register lists, and looks into the profiles that `busbar import` prints."""

from pathlib import Path

import yaml

PLAIN = ("--address-base", 0, "--table", "input")
ORDERED = (*PLAIN, "--order", "abcd")


def sample(name):
    return (Path(__file__).parent / "lists" / name).read_text()


def table(header, *rows):
    """Each row gets a name."""
    return f"name;{header}\n" + "".join(f"p{n};{row}\n" for n, row in enumerate(rows, 1))


def points(done):
    """The printed points, with wire addresses."""
    profile = yaml.safe_load(done.stdout)
    return {name: {**point, "address": point["address"] - profile["address_base"]}
            for group in profile["groups"].values() for name, point in group["points"].items()}


def column(done, *keys):
    return [tuple(point.get(key) for key in keys) for point in points(done).values()]


def periods(done):
    return {name: group["every"] for group in yaml.safe_load(done.stdout)["groups"].values()
            for name in group["points"]}
