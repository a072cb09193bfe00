import pytest
from playwright.sync_api import expect

from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from tests.mvp_explorer.data.upload.test_logs import REAL


@pytest.mark.parametrize("name", REAL)
def test_a_real_log_runs_on_the_page_as_in_the_command(visit, command, shared, name):
    path, ((actual, predicted), _, _) = shared / f"data/logs/{name}.csv", REAL[name]
    found = command.json("run", path, "--actual", actual, "--predicted", predicted)
    roles = Roles(actual=actual, predicted=predicted, date=found["columns"]["date"])
    data = Upload(files=(Context().add_file(path.name, path.read_bytes()),), roles=roles)
    settings = Settings().with_data(data)
    user = visit(f"?s={storage.to_token(settings)}")
    user.upload(path.name, path.read_bytes())
    expect(user.headline).to_have_text(found["headline"])
    expect(user.page.get_by_text(found["timing"]).first).to_be_attached()
