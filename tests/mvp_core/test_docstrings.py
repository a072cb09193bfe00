"""What `help` shows of each public name. The examples themselves run as doctests."""

import inspect
import re

import pytest

import mvp_core
import mvp_explorer
from mvp_explorer.api.runs import Run
from mvp_explorer.api.sweeps import Study


def public_calls():
    calls = {}
    for name in mvp_core.__all__:
        exported = calls[name] = getattr(mvp_core, name)
        for attribute, member in inspect.getmembers(exported) if inspect.isclass(exported) else ():
            function = getattr(member, "fget", member)
            is_ours = str(getattr(function, "__module__", "")).startswith("mvp_core")
            if is_ours and inspect.isroutine(function) and not attribute.startswith("_"):
                calls[function.__qualname__] = function
    calls |= {f"mx.{name}": getattr(mvp_explorer, name) for name in mvp_explorer.__all__}
    for result in (Run, Study):
        public = {name: each for name, each in vars(result).items() if not name.startswith("_")}
        calls |= {each.__qualname__: each for each in public.values() if inspect.isfunction(each)}
    return calls


CALLS = public_calls()


def section(call, title):
    found = re.search(
        rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.cleandoc(call.__doc__), re.M | re.S
    )
    return found[1] if found else ""


@pytest.mark.parametrize("name", CALLS)
def test_parameters_returns_and_an_example_are_given(name):
    call = CALLS[name]
    assert ">>> " in section(call, "Examples")
    if call is mvp_core.InputError:  # a built-in exception has no signature
        return
    signature = inspect.signature(call)
    entries = re.findall(r"^\*{0,2}(\w[\w, ]*?)(?: :|$)", section(call, "Parameters"), re.M)
    described = {name for entry in entries for name in entry.split(", ")}
    assert described == signature.parameters.keys() - {"self"}
    returns_something = signature.return_annotation not in (None, "None")
    assert bool(section(call, "Returns")) == returns_something
    assert "Any" not in str(signature)
