"""The main talk's last scene: what to change, and why."""

from dataclasses import replace

from mvp_core._support.wording import listed
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.lessons.talk.options import MODEL, OPTIONS, narrower, steadier
from mvp_explorer.lessons.talk.pictures import Decision, Scene
from mvp_explorer.lessons.talk.scenes import comparison
from mvp_explorer.lessons.talk.scenes.costs import Bill
from mvp_explorer.lessons.talk.scenes.stage import Stage

_MOSTLY = 2 / 3
_LONGEST_LIST = 60  # letters


def decision(stage: Stage) -> Scene:
    story = stage.story
    chosen = story.recommendation
    both = [chosen, story.remedy if chosen is story.today else story.today]
    panes = [comparison.group_pane(stage, both), comparison.width_pane(stage, both)]
    is_priced = stage.presenter.prices.are_given
    if story.has_stretches and (story.unsteady_rival or not is_priced):
        panes.insert(1, comparison.stretch_pane(stage, both))
    if is_priced:
        bill = Bill(stage)
        costs = bill.pane(both, chosen)
        if margin := costs.bars[0].margin:
            heading = f"Cost {bill.period} (± {stage.words.money(margin, digits=2)})"
            costs = replace(costs, heading=heading)
        panes.append(costs)
    return Scene(
        "decision",
        chosen.name,
        _advice(stage),
        " ".join(filter(None, [_reason(stage), stage.searched(chosen)])),
        Decision(panes, _steps(stage)),
        "The rule: take the simplest option that lets no group down, unless another holds up "
        "clearly better in a bad spell, or is a tenth narrower. These figures are one run on past "
        "data, on which the choice was also made, and they say nothing about any single case. “As "
        "Python” gives this very method as a script.",
    )


def _advice(stage: Stage) -> str:
    story = stage.story
    words = stage.words
    chosen = story.recommendation
    name = stage.name(chosen)
    if story.out_of_reach:
        return f"Promise less than {words.target}, or collect more {words.cases}."
    if chosen.verdict.short.any():
        return f"No option keeps the whole promise. {stage.subject(chosen)} is the best bet."
    verb = "Keep" if chosen is story.today else "Use"
    if story.too_short:
        return f"{verb} {name} for now, and collect more {words.cases}."
    if chosen.name == MODEL and story.today.name != GIVEN:
        return "Add the error model. MVP is not needed."
    return f"Keep {name}." if chosen is story.today else f"Switch to {name}."


def _reason(stage: Stage) -> str:
    """Why the recommendation, and not what the audience would use otherwise."""
    story = stage.story
    words = stage.words
    chosen = story.recommendation
    today = story.today
    if chosen.verdict.short.any() and not story.out_of_reach:
        return f"It still gives only {stage.worst_failure(chosen.verdict)}."
    if story.too_short:
        rounds = story.result.setup.rounds
        cases = f"{rounds:,} {words.cases}"
        if story.result.effective_sizes[0] < rounds / 2:
            cases += " that hit and miss together"
        return f"{cases} are too few to check a promise of {words.target}."
    if story.out_of_reach:
        return f"Every method breaks it, or gives many {words.range}s that rule nothing out."
    subject = stage.subject(chosen) if chosen.name == MODEL else "It"  # its title can end on MVP
    whom = "for our groups" if story.groups else "overall"
    kept = f"{subject} keeps the {words.target} promise {whom}"
    lowest = stage.lowest_group(chosen)
    if lowest < stage.target and words.share(lowest) != words.share(stage.target):
        kept += ", give or take luck"
    if chosen is today:
        return f"{kept}, and no change is clearly surer or {words.narrower}."
    if today.verdict.too_many_unbounded:
        return f"{kept}, with {words.range}s that say something."
    if today.verdict.short.any():
        return f"{kept}. {stage.subject(today)} does not."
    if narrower(chosen.verdict, today.verdict):
        saved = comparison.gain(chosen, today)
        return f"{kept}, with {saved:.0%} {words.narrower} {words.range}s{_thanks_to(stage)}."
    if steadier(chosen.verdict, today.verdict):
        return f"{kept}, and holds up better in a bad spell."
    return f"{kept}, with the best balance of bad spells and width."


def _thanks_to(stage: Stage) -> str:
    """Where a simpler option already brings most of the saving."""
    story = stage.story
    chosen = story.recommendation
    parts = ["split", MODEL] if OPTIONS[chosen.name][1] else ["split"]
    for part in (story.options[name] for name in parts if name != chosen.name):
        if comparison.gain(part, story.today) >= _MOSTLY * comparison.gain(chosen, story.today):
            return f", mostly as {stage.name(part)} gives them"
    return ""


def _steps(stage: Stage) -> list[str]:
    story = stage.story
    words = stage.words
    chosen = story.recommendation
    if chosen is story.today or story.out_of_reach:
        return ["Change no method.", "Keep counting the misses in each group."]
    method, has_model = OPTIONS[chosen.name]
    steps = [f"Keep the forecasts, and size each {words.range} with {stage.name(chosen)}."]
    groups = [g for g in story.groups if story.result.setup.groups[g].protected]
    if groups and (has_model or method != "split"):
        worst_first = sorted(groups, key=story.today.verdict.coverage.__getitem__)
        names = listed(map(words.group_in_a_sentence, worst_first), most=3, rest="others")
        which = "" if len(names) > _LONGEST_LIST else f": {names}"
        steps.append(f"Have it track our groups{which}.")
    # A gain can rest on fresh outcomes, so the audience must hear how fresh they were taken to be.
    when = "before the next forecast"
    if story.result.setup.timing.delayed:
        when = "as soon as it is known"
    steps.append(f"Feed each outcome back {when}, as this check did.")
    return steps
