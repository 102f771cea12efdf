"""Installed from a wheel or a git URL, both commands work away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.deployment.servers import ROOT, Server, copy_checkout, fetch, free_port

# The libraries are this environment's own, so that no test needs the network.
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]


def run(*command, folder, **settings):
    return subprocess.check_output(command, cwd=folder, env=os.environ | settings, text=True)


def wheel_of(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", "dist", ".", folder=source)
    return next((source / "dist").glob("*.whl"))


def git_url_of(source):
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in [["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Test"]]:
        run(*git, *step, folder=source)
    return f"git+{source.as_uri()}"


@pytest.fixture(scope="module", params=[wheel_of, git_url_of])
def site(request, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    source = copy_checkout(home / "source")
    install = [sys.executable, "-m", "pip", "install", *OFFLINE, "--target", "site"]
    run(*install, request.param(source), folder=home)
    shutil.rmtree(source)
    return home / "site"


def files_in(folder):
    paths = [path for path in folder.rglob("*") if "__pycache__" not in path.parts]
    return {path.relative_to(folder) for path in paths if path.is_file()}


def test_every_file_is_installed_and_none_lands_bare(site):
    installed = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert installed == {"bin", "pool_designer", "pool_model"}
    assert files_in(site / "pool_model") == files_in(ROOT / "pool_model")
    for folder in ["assets", "callbacks", "layouts"]:
        assert files_in(site / "pool_designer" / folder) == files_in(ROOT / folder)


def test_pool_model_evaluates_a_scenario(site):
    scenario = shutil.copy(ROOT / "tests/reference/exponential.scenario.json", site.parent)
    command = [site / "bin/pool-model", "evaluate", scenario, "--reserves", "0", "--json"]
    result = json.loads(run(*command, folder=site.parent, PYTHONPATH=str(site)))
    assert result["fund"]["ruin"] == pytest.approx([1 / 1.4])


def test_pool_designer_serves_the_page_and_its_files(site):
    port = free_port()
    command = [site / "bin/pool-designer", "--port", str(port), "--no-browser"]
    with Server(command, port, site.parent, PYTHONPATH=str(site)) as server:
        index = fetch(server.url).read().decode()
        assets = re.findall(r'"/(assets/[^?"]+)', index)
        assert "assets/css/1-base.css" in assets
        for path in assets:
            assert fetch(f"{server.url}/{path}").read() == (ROOT / path).read_bytes()
        assert b"matrix-grid" in fetch(f"{server.url}/_dash-layout").read()
        assert b'<html lang="fr">' in fetch(f"{server.url}/?lang=fr").read()
        assert f"{server.url}/" in server.log()
