"""The student picks the scores."""

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.views.adversary.page import GameScreen

belongings = state.visitor().belongings
screen = belongings.game = belongings.game or GameScreen()
show_grid("adversary", screen.grid(), screen.act)
