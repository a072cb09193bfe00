"""From the first idea to MVP, in five chapters."""

from mvp_explorer.dashboard.ui.learn import learn

learn(usual="split")
