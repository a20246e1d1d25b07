"""The examples, run from an installed copy outside the checkout."""

import json
import os
import shutil
import subprocess

import pytest

from benchmarks.reference_cases import CASES
from tests.helpers import ROOT, close, python

OFFLINE = "--no-deps", "--no-build-isolation", "--no-index", "--quiet"


def copy_of_source(folder):
    source = folder / "source"
    for name in "pipenet", "networks":
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, source)
    return source


def wheel_of(folder):
    python("-m", "pip", "wheel", *OFFLINE, "-w", folder, copy_of_source(folder), check=True)
    (wheel,) = folder.glob("*.whl")
    return wheel


def repository_of(folder):
    if not shutil.which("git"):
        pytest.skip("needs git")
    source = copy_of_source(folder)
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Test"],
    ):
        subprocess.run(["git", *words], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


def install(package, site):
    """Returns the environment in which Python finds that copy."""
    python("-m", "pip", "install", *OFFLINE, "--target", site, package, check=True)
    return {**os.environ, "PYTHONPATH": str(site)}


@pytest.mark.parametrize("package", [wheel_of, repository_of])
def test_installed(package, tmp_path):
    site = tmp_path / "site"
    environment = install(package(tmp_path), site)

    def installed(*words):
        return python(*words, cwd=tmp_path, env=environment, check=True).stdout

    assert installed("-c", "import pipenet; print(pipenet.__file__)").startswith(str(site))
    results = {}
    for name in (case.__name__ for case in CASES):
        (tmp_path / "a.yaml").write_text(installed("-m", "pipenet", "example", name), "utf-8")
        results[name] = json.loads(installed("-m", "pipenet", "run", "a.yaml", "--json"))
    assert results["two_tanks"]["events"][0]["time"] == close(1014.81493)
    assert "wrote" in installed("-m", "pipenet", "report", "a.yaml")
