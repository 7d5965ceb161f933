"""Widgets that save themselves. Labels and option names are plain text. Each returns the stored value."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import streamlit as st

from engine import InputError
from engine.study.model import Study
from engine.study.store import Change
from engine.typed import as_typed, parse_number

from . import session, text
from .binding import Binding, Wire, Writer

Style = Literal["radio", "row", "menu"]


def words(study: Study, label: str, binding: Binding, long: bool = False, **options: Any) -> str:
    wire = Wire(binding, show=lambda value: value or "", parse=str.strip, recover=True)
    return _draw(st.text_area if long else st.text_input, study, label, wire, **options)


def number(
    study: Study,
    label: str,
    binding: Binding,
    check: Callable[[float], Any] | None = None,
    percent: bool = False,
    **options: Any,
) -> Any:
    """A number typed in any usual way, or None while empty. `check` may refuse it, or return it as an int.

    With `percent`, a share is stored and a percentage is typed, with or without its sign.
    """

    def parse(entry: str) -> Any:
        if not entry.strip():
            return None
        value = parse_number(entry.strip().removesuffix("%")) / 100 if percent else parse_number(entry)
        return check(value) if check else value

    def show(value: float | None) -> str:
        return as_typed(value * 100 if percent and value is not None else value)

    wire = Wire(binding, show, parse, show, recover=True)
    return _draw(st.text_input, study, label, wire, autocomplete="off", **options)


def choice(
    study: Study, label: str, binding: Binding, names: Mapping[Any, str], style: Style = "radio", **options: Any
) -> Any:
    """One of the keys of `names`. Nothing is selected while the stored value is not among them."""

    def parse(entry: Any) -> Any:
        if entry not in names:
            raise InputError("Choose one of the options.")
        return entry

    def show(value: Any) -> Any:
        return value if value in names else None

    wire = Wire(binding, show, parse, lambda value: names.get(value, "?"), recover=True)
    return _draw(_chooser(names, style), study, label, wire, **options)


def toggle(study: Study, label: str, binding: Binding, **options: Any) -> bool:
    wire = Wire(binding, bool, bool, lambda on: "on" if on else "off", recover=True)
    return _draw(st.toggle, study, label, wire, **options)


def slider(study: Study, label: str, binding: Binding, low: float, high: float, step: float, **options: Any) -> Any:
    def parse(entry: float) -> float:
        if not low <= entry <= high:
            raise InputError(f"{entry:g} is outside the range from {low:g} to {high:g}.")
        return entry

    wire = Wire(binding, lambda value: type(low)(min(max(low if value is None else value, low), high)), parse, as_typed)
    return _draw(st.slider, study, label, wire, min_value=low, max_value=high, step=step, **options)


def pick(
    label: str, name: str, names: Mapping[str, str], style: Style = "menu", first: str | None = None, **options: Any
) -> str:
    """A choice of what to look at. It is kept in the address under `name`, and not in the study."""
    key = session.scoped(f"pick/{name}")
    chosen = next(option for option in (session.recall(name), first, *names) if option in names)
    st.session_state[key] = chosen
    session.remember(name, chosen)
    _chooser(names, style)(
        text.plain(label), chosen, key=key, on_change=lambda: session.remember(name, st.session_state[key]), **options
    )
    return str(chosen)


def action(label: str, key: str, work: Callable[[], object], done: str | None = None, **options: Any) -> bool:
    """A button whose `work` runs before the page is redrawn. True on the run after it succeeded.

    A refusal is shown beneath the button.
    """
    # Not scoped to the study, since `work` may open another.
    key = f"action/{key}"
    outcome = f"{key}#outcome"

    def run() -> None:
        try:
            work()
        except InputError as error:
            st.session_state[outcome] = error
        else:
            st.session_state[outcome] = True
            if done:
                st.toast(text.plain(done), icon=":material/check:")

    st.button(text.plain(label), key=key, on_click=run, **options)
    result = st.session_state.pop(outcome, None)
    if isinstance(result, InputError):
        text.problem(result)
    return result is True


def save_button(
    label: str, key: str, change: Change, done: str | None = None, write: Writer = session.write, **options: Any
) -> bool:
    """A button that applies `change` to the open study."""
    return action(label, key, lambda: write(change), done, **options)


def _chooser(names: Mapping[Any, str], style: Style) -> Callable[..., Any]:
    def draw(label: str, value: Any, **options: Any) -> Any:
        options["index"] = list(names).index(value) if value in names else None
        if style == "menu":
            return st.selectbox(label, list(names), format_func=lambda one: names.get(one, ""), **options)
        return st.radio(
            label,
            list(names),
            format_func=lambda one: text.plain(names.get(one, "")),
            horizontal=style == "row",
            **options,
        )

    return draw


def _draw(widget: Callable[..., Any], study: Study, label: str, wire: Wire, **options: Any) -> Any:
    value = wire.load(study)
    if options.get("help"):
        options["help"] = text.plain(options["help"])
    # A message that comes and goes inside its own container moves no other widget, so none loses the focus.
    with st.container():
        # The same key on another page is a new widget to the browser, which then starts from `value`.
        widget(text.plain(label), value=st.session_state[wire.key], key=wire.key, on_change=wire.save, **options)
        wire.explain()
    return value
