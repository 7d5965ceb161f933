"""Self-saving fields, and a long table, that only the pages on a plant's data need."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from engine.files.safe_csv import to_csv
from engine.study import paths
from engine.study.model import Study
from engine.typed import as_typed, parse_number

from .. import fields, tables, text
from ..binding import Binding, Wire

Path = tuple[paths.Step, ...]
# A browser stalls on a longer menu.
MOST_OPTIONS = 2_000
_MOST_ROWS = 300


def natural_order(label: str) -> str:
    """A sort key that puts "Pump 2" before "pump 10"."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), label.casefold())


def in_order(options: Sequence[str]) -> list[str]:
    """As many as a menu can hold, in natural order."""
    return sorted(options[:MOST_OPTIONS], key=natural_order)


def translated(binding: Binding, show: Any, store: Any) -> Binding:
    """The same place with its value in another form. Unlike `Binding.converted`, this sees None too."""
    return Binding(
        binding.key, lambda study: show(binding.get(study)), lambda study, value: binding.put(study, store(value))
    )


def one_of(
    study: Study, label: str, binding: Binding, options: Sequence[str], neither: str | None = None, **more: Any
) -> Any:
    """A menu of texts. With `neither`, an option of that name stores None. The stored text is always on offer."""
    stored = binding.get(study)
    names = {option: option for option in (*options[:MOST_OPTIONS], stored) if option}
    if neither is None:
        return fields.choice(study, label, binding, names, "menu", **more)
    optional = translated(binding, lambda value: value or "", lambda value: value or None)
    return fields.choice(study, label, optional, {"": neither} | names, "menu", **more) or None


def several(study: Study, label: str, binding: Binding, options: Sequence[str], **more: Any) -> tuple[str, ...]:
    """Any number of texts. Of a very long list only the start is on offer, and the rest can be typed."""
    wire = Wire(binding, list, tuple, ", ".join)
    stored = wire.load(study)
    with st.container():
        st.multiselect(
            text.plain(label),
            list(dict.fromkeys([*in_order(options), *st.session_state[wire.key]])),
            default=st.session_state[wire.key],
            format_func=lambda option: option or "(empty)",
            key=wire.key,
            on_change=wire.save,
            accept_new_options=len(options) > MOST_OPTIONS,
            **more,
        )
        wire.explain()
    return stored


def moment(study: Study, label: str, binding: Binding, dated: bool, **more: Any) -> str:
    """A date, or else a number."""

    def store(entry: str) -> float | str | None:
        return (entry if dated else parse_number(entry)) if entry else None

    shown = translated(binding, lambda value: value if isinstance(value, str) else as_typed(value), store)
    more.setdefault("placeholder", "Such as 2024-01-31" if dated else "")
    return fields.words(study, label, shown, autocomplete="off", **more)


def long_table(rows: Callable[[int | None], Sequence[tables.Row]], size: int, name: str, digits: int = 5) -> None:
    """`rows(most)` gives some of the `size` rows for the page, and `rows(None)` all of them for the download."""
    tables.show(rows(_MOST_ROWS), digits=digits)
    if size > _MOST_ROWS:
        text.aside(f"The table has {_MOST_ROWS} rows, and the download all {size:,}.")
    tables.download("Download as CSV", lambda: to_csv(rows(None)), name, "csv", type="tertiary")


def remove_button(label: str, path: Path, expected: object) -> None:
    """Take one member out of a list, unless another tab has since put something else in its place."""

    def change(study: Study) -> Study:
        return paths.remove(study, path) if paths.get(study, path) == expected else study

    fields.save_button(label, "/".join(map(str, ("remove", *path))), change, type="tertiary", icon=":material/close:")
