import pytest
from mvp_explorer.datasets.income import Income
from mvp_explorer.datasets.sorted_scores import Sorted

from mvp_explorer.data.source import Context, FileRef, Source
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.streams import load_stream


class Pasted(Source):
    """A new source, whose author gave no thought to caches."""

    kind: str = "pasted"

    def load(self, context):
        return Sorted(length=200).load(context)


def test_a_source_is_kept_out_of_the_shared_cache_unless_it_says_that_it_is_public():
    visitor = Context()
    assert load_stream(Pasted(), visitor) is load_stream(Pasted(), visitor)
    assert load_stream(Pasted(), visitor) is not load_stream(Pasted(), Context())
    assert load_stream(Sorted(), visitor) is load_stream(Sorted(), Context())


@pytest.mark.parametrize("source", [Upload, Income])
def test_a_visitors_file_is_private(source):
    assert source(files=(FileRef(name="mine.csv", digest="0"),)).private


def test_the_built_in_data_sets_are_shared():
    assert not any(source.private for source in compare.built_in().values())
