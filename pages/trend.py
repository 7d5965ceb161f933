"""Is the failure rate constant over the log?"""

import streamlit as st

from engine import InputError
from engine.rates.event_log import EventLog
from engine.rates.trend import TrendSeries
from engine.study.plant import log_results
from pages.ui import charts, fields, frame, tables, text, waiting
from pages.ui.plant import picker, pictures, widgets

VIEWS = {"cumulative": "Cumulative failures", "gaps": "Gaps between failures", "ttt": "TTT plot"}
HOW_TO_READ = {
    "cumulative": "A constant rate follows the dotted line. A curve that steepens is a rising rate.",
    "gaps": "Gaps count running time only. At a constant rate they drift neither up nor down, "
    "and short ones are commonest.",
    "ttt": "TTT is the total time on test. A constant rate follows the diagonal; a curve above it is a rising rate, "
    "and below it a falling one.",
}
WHAT_P_IS = "A small p means that chance alone would seldom give such a result."


def one_series(view: str, series: TrendSeries, log: EventLog) -> None:
    if not series.gaps.size:
        text.note(f"There are too few failures to draw for {series.name}.")
    elif view == "cumulative":
        charts.show(pictures.cumulative(series, log), "cumulative", "Cumulative failures against a constant rate")
    else:
        left, right = st.columns(2)
        with left:
            charts.show(pictures.gaps_in_order(series, log.time_unit), "gaps", "The gaps between failures, in order")
        with right:
            charts.show(pictures.gap_histogram(series, log.time_unit), "histogram", "A histogram of the gaps")


frame.heading(
    "trend", "Every estimate in Tertile takes the rate to be constant. This page checks that against the log."
)
study, dataset = picker.require_dataset(("log",))
data = picker.require_data(study, dataset)
assert data.log is not None
unit = None
with st.container():
    if len(units := data.log.observation.failures.units) > 1 + (dataset.log.compare == "units"):
        names = {f"={one}": f"{one} alone" for one in widgets.in_order(units)}
        unit = fields.pick("Check", "alone", {"*": "What the Failure log page compares"} | names, width=420)[1:]
try:
    with waiting.on_rows("Testing for a trend", data.size):
        trend = log_results.unit_trend(data.log.observation, unit) if unit else data.trend
except InputError as error:
    frame.needs(str(error), "failure_log")
assert trend is not None
text.lead(trend.verdict)

plots, whose = st.columns(2)
with plots:
    view = fields.pick("Plot", "plot", VIEWS, "row")
drawn = trend.series
if view != "ttt" and len(drawn) > 1:
    with whose:
        drawn = (drawn[int(fields.pick("For", "series", {str(at): one.name for at, one in enumerate(drawn)}, "row"))],)
with st.container():
    if view == "ttt":
        charts.show(pictures.time_on_test(drawn), "ttt", "The total time on test plot")
    else:
        one_series(view, drawn[0], data.log.observation.failures)
    thinned = any(series.times.size > pictures.MOST_POINTS for series in drawn)
    text.aside(
        HOW_TO_READ[view] + f" Only {pictures.MOST_POINTS:,} evenly spaced failures are drawn as points." * thinned
    )

tables.show(log_results.series_rows(trend, data.exposure_label))
st.header("The tests", anchor=False)
tables.show(log_results.statistic_rows(trend), f"{data.name} trend tests", digits=4)
text.aside(" ".join((WHAT_P_IS, *trend.notes)))
frame.link("failure_log", "Change the units or the window", "event_note")
frame.onward("pool", "fit a prior to the pool")
