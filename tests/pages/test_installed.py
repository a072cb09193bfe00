import subprocess
import sys

from playwright.sync_api import expect

from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.explore.headline import headline_of
from tests.pages import driver


def test_the_installed_wheel_serves_from_any_folder(visit, tmp_path, monkeypatch):
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target"]
    subprocess.run([sys.executable, "-m", "pip", *install, site, driver.ROOT], check=True)
    top = {path.name for path in site.iterdir() if not path.name.endswith(".dist-info")}
    assert top == {"mvp_core", "mvp_explorer", "bin"}
    # A decoy for Hugging Face's package of the same name.
    (site / "datasets").mkdir()
    (site / "datasets/__init__.py").write_text("raise ImportError('the wrong datasets')")
    monkeypatch.setenv("PYTHONPATH", str(site))
    with driver.serving([str(site / "bin/mvp-explorer")], tmp_path) as server:
        user = visit(f"{server.url}/")
        expect(user.block("groups")).to_contain_text("long flights")
        user.click("Save and share")
        (tmp_path / "script.py").write_bytes(user.download("As Python"))
        assert "Network URL" not in server.log.read_text()
    assert list((site / "mvp_core/methods").glob("__pycache__/*.nbi")), "the wheel's code ran"
    assert (site / "mvp_core/py.typed").exists()
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert printed.splitlines()[0] == headline_of(run(LANDING))
