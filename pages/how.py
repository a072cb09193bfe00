"""Learn, at its chapter on MVP. It is not in the menu."""

from mvp_explorer.dashboard.ui.learn import learn

learn(usual="mvp")
