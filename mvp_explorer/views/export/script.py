"""A run as a few lines of Python."""

from pathlib import PurePath

from mvp_explorer.data.registry import data_set
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.plugins.sources import OwnSource


def as_python(settings: Settings) -> str:
    """Users' text enters only through `repr`, so it cannot become code."""
    settings = settings.without_presenter()
    files = [file.name for file in getattr(settings.data, "files", ())]
    plugins = _plugin_files(settings)
    lines = ['"""Repeats a run of MVP Explorer."""', ""]
    if plugins:
        lines += ["import runpy", ""]
    lines += ["import mvp_explorer as mx", ""]
    lines += [f"runpy.run_path({file!r})  # your plug-in" for file in plugins]
    keywords = f"methods={list(settings.methods)!r}, delta={settings.delta!r}"
    if files:
        keywords += f", file={files!r}"
    data = repr(settings.data.kind)
    if not _is_usual(settings):
        data = "SETTINGS"
        lines.append("# The run's link. A keyword, such as m=20 or groups=[…], overrides it.")
        lines.append(f"SETTINGS = {storage.to_token(settings)!r}")
    lines += [
        f"result = mx.run({data}, {keywords})",
        "print(result)",
        "print(result.groups.to_string())",
    ]
    return "\n".join(lines) + "\n"


def _is_usual(settings: Settings) -> bool:
    """Whether the data set's name, the methods and δ say all."""
    usual = Settings().with_data(data_set(settings.data.kind))
    return settings == usual.changed(methods=settings.methods, delta=settings.delta)


def _plugin_files(settings: Settings) -> list[str]:
    owners = [OWN_METHODS[name].code for name in settings.methods if name in OWN_METHODS]
    if isinstance(settings.data, OwnSource):
        owners.append(settings.data.function.code)
    return list(dict.fromkeys(PurePath(code[0].co_filename).name for code in owners if code))
