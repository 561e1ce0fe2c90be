"""The package stays easy to read: no circles, one meaning for a class's name, no idle dependency."""

import ast
import re
import sys
import tomllib
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def read_package(folder):
    """Each module's tree, by its full name. A package's own is `NAME.__init__`."""
    return {
        ".".join(path.relative_to(folder.parent).with_suffix("").parts): ast.parse(path.read_bytes())
        for path in sorted(folder.rglob("*.py"))
    }


def imported(name, tree):
    """Every import as a full name, also those inside functions and under TYPE_CHECKING."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = name.split(".")[: -node.level] if node.level else []
            yield from (".".join(filter(None, [*above, node.module, alias.name])) for alias in node.names)


def graph(modules):
    def owner(name):
        parent = name.rpartition(".")[0]
        return next(filter(modules.get, (name, f"{name}.__init__", parent, f"{parent}.__init__")), None)

    return {name: set(map(owner, imported(name, tree))) - {None} for name, tree in modules.items()}


def circle(modules):
    try:
        TopologicalSorter(graph(modules)).prepare()
    except CycleError as error:
        return sorted(set(error.args[1]))
    return []


def users_of_inits(modules):
    return [name for name, used in graph(modules).items() if any(each.endswith(".__init__") for each in used)]


def doubled_classes(modules):
    homes = defaultdict(list)
    for name, tree in modules.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(name)
    return [f"{name}: {', '.join(found)}" for name, found in homes.items() if len(found) > 1]


@pytest.fixture(scope="module")
def package():
    return read_package(ROOT / "rtbci")


@pytest.mark.parametrize("faults", [circle, users_of_inits, doubled_classes])
def test_the_package_has_none(package, faults):
    assert faults(package) == []


def test_each_fault_is_found_in_a_package_that_has_it(tmp_path):
    (tmp_path / "p").mkdir()
    for name, text in {
        "__init__": "TABLE = {}",
        "a": "def f():\n    from p import b\nclass Twin: ...",
        "b": "if TYPE_CHECKING:\n    from .a import f\nclass Twin: ...",
        "c": "from p import TABLE",
        "d": "import p",
    }.items():
        (tmp_path / "p" / f"{name}.py").write_text(text)
    modules = read_package(tmp_path / "p")
    assert circle(modules) == ["p.a", "p.b"]
    assert users_of_inits(modules) == ["p.c", "p.d"]
    assert doubled_classes(modules) == ["Twin: p.a, p.b"]


def test_what_is_imported_is_declared_and_what_every_user_gets_is_needed(package):
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = set(map(plain, project["dependencies"]))
    extras = {plain(each) for name in ("nets", "nidaq") for each in project["optional-dependencies"][name]}
    tops = {full.split(".")[0] for name, tree in package.items() for full in imported(name, tree)}
    # pywin32 is an extra for Windows alone, and the last two come with ROS.
    tops -= {
        *sys.stdlib_module_names,
        "rtbci",
        "pythoncom",
        "win32com",
        "rclpy",
        "rcl_interfaces",
        "geometry_msgs",
    }
    installed = packages_distributions()
    makers = {top: set(map(plain, installed.get(top, [top]))) for top in tops}
    assert [top for top, names in makers.items() if not names & (required | extras)] == []
    # Their reasons stand in pyproject.toml.
    assert required - set().union(*makers.values()) == {"curryreader", "pybv", "setuptools"}
