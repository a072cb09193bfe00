"""Plays the fresh draws behind Explore, while their view is open."""

from joblib import cpu_count

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.ui import job_progress, long_work, text
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.draws import Spread, many_draws, seconds_for_draws
from mvp_explorer.experiments.run import Result

_REDRAW_SECONDS = 0.25


def draws_so_far(result: Result) -> dict[str, Spread]:
    settings = result.working_settings.without_presenter()
    key = ("draws", settings)
    seconds = seconds_for_draws(settings, result.setup.stream) / cpu_count()
    if not (job_progress.finished_job(key) or long_work.may_start(key, "simulation", seconds)):
        return {}

    def work(job: Job, context: Context) -> dict[str, Spread]:
        for found in many_draws(settings, context):
            job.value = found
        return job.value

    job = job_progress.job_for(key, work, public=not settings.data.private)
    done = job.done  # read first, so that the last draws are never missed
    if job.error:
        text.problem(str(job.error))
        state.visitor().stop_job()
    elif not done and long_work.is_worth_cancelling(seconds):
        job_progress.watch_or_cancel(job)
    elif not done:
        job_progress.watch_at_the_foot(job, _REDRAW_SECONDS)
    spreads: dict[str, Spread] = job.value or {}
    for spread in spreads.values():
        if spread.fault:
            text.problem(spread.fault)
    return {method: spread for method, spread in spreads.items() if len(spread.tallies)}
