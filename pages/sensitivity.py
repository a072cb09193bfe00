"""How the run in Explore responds to its parameters."""

from pages._ui import fields
from pages._ui.sweep_views import VIEWS
from pages._ui.workspace import workspace

if result := workspace():
    VIEWS[fields.tabs(VIEWS, "sweep-view")](result)
