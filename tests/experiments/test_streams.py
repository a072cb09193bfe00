import pytest

from datasets.builtin.adversarial import Sorted
from datasets.builtin.income import Income
from datasets.source import Context, FileRef, Source
from datasets.upload.source import Upload
from experiments import compare
from experiments.streams import load_stream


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
