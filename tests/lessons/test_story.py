from datasets.adversarial import Sorted
from datasets.source import Context
from datasets.synthetic import Regression
from experiments.settings import Settings
from lessons.story import Story


def test_the_storys_headlines_follow_the_data():
    def story(data, **changes):
        return Story.about(Settings().with_data(data).changed(**changes), Context())

    assert (
        story(Regression()).hidden_group().startswith("The average hides a group: “trait A = yes”")
    )
    assert "No groups are defined" in story(Sorted()).hidden_group()
    assert "hardly" not in story(Sorted()).shifting_world()
    assert Story.built_in().shifting_world().startswith("The world shifts")
