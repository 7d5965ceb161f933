"""EXCALIBUR's pair of files: experts' answers (.dtt) and true values (.rls)."""

import math
import os
import reprlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

import numpy as np

from .. import limits
from ..checks import Floats
from ..elicit.panel import MOST_ITEMS, Item, Panel, check_size
from ..errors import InputError
from ..formatting import listed
from .decoding import decode
from .excalibur_rows import MISSING_RANGE, Row, answer_row, header_levels, lines, realisation_row

Source = str | os.PathLike[str] | bytes
_Label = tuple[int, str]

_EXPERT_WIDTH, _ITEM_WIDTH, _QUESTION_WIDTH = 8, 14, 173
_MISSING = -999.5
_MOST_NAMED = 10


@dataclass(frozen=True)
class ExcaliburFiles:
    """The two files' contents. `notes` has a sentence for each thing that had to change to suit the format."""

    dtt: bytes
    rls: bytes
    notes: tuple[str, ...]


def read_excalibur(dtt: Source, rls: Source, encoding: str | None = None) -> Panel:
    """The panel in a pair of files, each given as a path or as its bytes. Show users the panel's `notes`."""
    notes: list[str] = []
    answers_file, truths_bytes = decode(_content(dtt, ".dtt"), encoding), _content(rls, ".rls")
    truths_file = decode(truths_bytes, encoding)
    if answers_file.guessed and truths_file.guessed:
        # The two join on names, so both must be read in one code page.
        truths_file = decode(truths_bytes, answers_file.encoding)
    if guessed := next((file.encoding for file in (answers_file, truths_file) if file.guessed), None):
        notes.append(f"The text was read as {guessed}. If names look wrong, give the files' encoding.")

    answer_lines = lines(answers_file.text, ".dtt")
    header = next(answer_lines, None)
    if header is None:
        raise InputError("The .dtt file is empty. It should hold a header and the experts' answers.")
    levels = header_levels(header)
    rows = [answer_row(line, len(levels)) for line in islice(answer_lines, limits.EXPERTS * MOST_ITEMS + 1)]
    truths = [realisation_row(line) for line in islice(lines(truths_file.text, ".rls"), MOST_ITEMS + 1)]
    if not truths:
        raise InputError("The .rls file is empty. It should hold a line for each item, with its true value if known.")
    limits.within_limit(len(truths), MOST_ITEMS, "items or more")

    experts = _names([row.expert for row in rows if row.expert], "experts", notes)
    names = _item_names(rows, notes)
    items = _items(rows, truths, names, notes)
    check_size(len(experts), len(items), len(levels))
    answers = _answers(rows, list(experts), names, len(levels), notes)
    return Panel(tuple(experts.values()), items, levels, answers, tuple(notes))


def write_excalibur(panel: Panel) -> ExcaliburFiles:
    """Files that read back as `panel`, but for the changes in their `notes`. No number is rounded."""
    notes: list[str] = []
    experts = _fitted(panel.experts, _EXPERT_WIDTH, "Expert", notes)
    names = _fitted([item.name for item in panel.items], _ITEM_WIDTH, "Item", notes)
    questions = [_one_line(item.question)[:_QUESTION_WIDTH].rstrip() for item in panel.items]
    if cut := [repr(item.name) for item, text in zip(panel.items, questions, strict=True) if text != item.question]:
        notes.append(f"The question for {_some(cut)} is cut to one line of at most {_QUESTION_WIDTH} characters.")
    scales = ["LOG" if item.log_scale else "UNI" for item in panel.items]
    answers = _numerals(panel.answers.transpose(1, 0, 2), panel.items)
    truths = _numerals(np.array([item.realisation for item in panel.items], dtype=float), panel.items)

    percentages = "".join(f"  {100 * level:2.15g}" for level in panel.levels)
    dtt = [f"* CLASS ASCII OUTPUT FILE. NQ={len(panel.levels):4d}   QU={percentages}"]
    for row, expert in enumerate(experts):
        for column, name in enumerate(names):
            labels = f"{row + 1:5d} {expert:>{_EXPERT_WIDTH}}{column + 1:5d} {name:>{_ITEM_WIDTH}} {scales[column]}"
            dtt.append(f"{labels} {' '.join(answers[column, row])} ")
    rls = [
        f"{column + 1:5d} {name:>{_ITEM_WIDTH}} {truths[column]} {scales[column]} {questions[column]}"
        for column, name in enumerate(names)
    ]
    texts = ["\r\n".join([*file, ""]) for file in (dtt, rls)]
    encoding = "cp1252" if all(map(_survives_code_page, texts)) else "utf-8"
    if encoding == "utf-8":
        notes.append("The files are UTF-8, to keep every letter. For EXCALIBUR itself, use names in plain A to Z.")
    return ExcaliburFiles(texts[0].encode(encoding), texts[1].encode(encoding), tuple(notes))


def _content(source: Source, kind: str) -> bytes:
    if not isinstance(source, bytes | bytearray | memoryview):
        try:
            with Path(source).open("rb") as file:
                source = file.read(limits.FILE_BYTES + 1)
        except (OSError, TypeError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else "it is not a path"
            raise InputError(f"The {kind} file {reprlib.repr(str(source))} cannot be read: {cause}.") from None
    if len(source) > limits.FILE_BYTES:
        raise InputError(f"The {kind} file is larger than Tertile's limit of {limits.FILE_BYTES // 10**6} MB.")
    return bytes(source)


def _names(labels: Iterable[_Label], kind: str, notes: list[str]) -> dict[_Label, str]:
    """A name for each label, in the order met. The format cuts names short, so two numbers can share one."""
    distinct = dict.fromkeys(labels)
    uses = Counter(name for _, name in distinct)
    if shared := [repr(name) for name, times in uses.items() if times > 1]:
        notes.append(f"Different {kind} share the name {_some(shared)}, so their numbers were added to it.")
    return {(number, name): name if uses[name] == 1 else f"{name} ({number})" for number, name in distinct}


def _item_names(rows: list[Row], notes: list[str]) -> dict[_Label, str]:
    """Items go by name, whatever their numbers, unless one expert has the name under two numbers."""
    uses = Counter((expert, name) for expert, (_, name) in dict.fromkeys((row.expert, row.item) for row in rows))
    shared = {name for (_, name), times in uses.items() if times > 1}
    numbered = _names([row.item for row in rows if row.item[1] in shared], "items", notes)
    return {row.item: numbered.get(row.item, row.item[1]) for row in rows}


def _items(rows: list[Row], truths: list[Row], names: dict[_Label, str], notes: list[str]) -> tuple[Item, ...]:
    first: dict[str, Row] = {}
    known: dict[str, Row] = {}
    for row in (*rows, *truths):
        name = names.get(row.item, row.item[1])
        if row.expert is not None:
            first.setdefault(name, row)
        elif known.setdefault(name, row) is not row:
            raise row.line.fault(f"repeats the item {name!r} of line {known[name].line.number}. Remove one of them.")
        if name in first and row.log_scale != first[name].log_scale:
            raise row.line.fault(
                f"and line {first[name].line.number} of the .dtt file put the item {name!r} on different scales. "
                "Make both UNI, or both LOG."
            )
    unasked = [name for name in known if name not in first]
    unlisted = [repr(name) for name in first if name not in known]
    if unasked and unlisted:
        raise known[unasked[0]].line.fault(
            f"names the item {unasked[0]!r}, which the .dtt file lacks, and no line names its {_some(unlisted)}. "
            "Spell the names alike, and check that the two files belong together."
        )
    if unasked:
        notes.append(f"The .dtt file has no line for {_some([repr(name) for name in unasked])}, so it was left out.")
    if unlisted:
        notes.append(f"The .rls file has no line for {_some(unlisted)}, so it was read as having no true value.")
    items = []
    for name, row in first.items():
        truth, question = (known[name].values[0], known[name].question) if name in known else (math.nan, "")
        items.append(Item(name, None if math.isnan(truth) else truth, row.log_scale, question or row.question))
    return tuple(items)


def _answers(rows: list[Row], experts: list[_Label], names: dict[_Label, str], size: int, notes: list[str]) -> Floats:
    expert_places: dict[_Label | None, int] = {label: place for place, label in enumerate(experts)}
    item_places = {name: place for place, name in enumerate(dict.fromkeys(names.values()))}
    answers = np.full((len(experts), len(item_places), size), np.nan)
    seen: dict[tuple[int, int], int] = {}
    partial = []
    for row in rows:
        place = expert_places[row.expert], item_places[names[row.item]]
        if seen.setdefault(place, row.line.number) != row.line.number:
            raise row.line.fault(f"repeats the expert and the item of line {seen[place]}. Remove one of them.")
        missing = sum(map(math.isnan, row.values))
        if not missing:
            answers[place] = row.values
        elif missing < size:
            partial.append(str(row.line.number))
    if partial:
        notes.append(f"An answer with some quantiles missing was read as skipped: .dtt line {_some(partial)}.")
    if absent := len(experts) * len(item_places) - len(seen):
        notes.append(f"The .dtt file has no line for {absent} of the answers, which count as skipped.")
    return answers


def _fitted(names: Sequence[str], width: int, kind: str, notes: list[str]) -> list[str]:
    """Distinct names of at most `width` characters. A name that already fits never changes."""
    taken = {name for name in names if name == _one_line(name) and len(name) <= width}
    fitted = {name: name for name in taken}
    for name in names:
        if name not in fitted:
            stem = _one_line(name) or kind
            endings = (f"~{number}" if number > 1 else "" for number in count(1))
            candidates = (stem[: width - len(ending)].rstrip() + ending for ending in endings)
            fitted[name] = next(candidate for candidate in candidates if candidate not in taken)
            taken.add(fitted[name])
            notes.append(f"{kind} {name!r} is written as {fitted[name]!r}: the format allows {width} plain characters.")
    return [fitted[name] for name in names]


def _numerals(values: Floats, items: Sequence[Item]) -> np.ndarray:
    """`values[item, ...]` as text of one width: EXCALIBUR's six figures, or as many more as keep every value exact."""
    for place in np.argwhere((values >= MISSING_RANGE[0]) & (values <= MISSING_RANGE[1]))[:1]:
        raise InputError(
            f"Item {items[place[0]].name!r} has the value {values[tuple(place)]:.10g}, but EXCALIBUR reads anything "
            f"from {MISSING_RANGE[0]:g} to {MISSING_RANGE[1]:g} as missing. Give that item in another unit."
        )
    numbers = np.where(np.isnan(values), _MISSING, values).ravel().tolist()
    decimals = next(places for places in range(5, 17) if all(float(f"{x:.{places}E}") == x for x in numbers))
    parts = (f"{number: .{decimals}E}".partition("E") for number in numbers)
    return np.array([f"{mantissa}E{int(power):+05d}" for mantissa, _, power in parts]).reshape(values.shape)


def _survives_code_page(text: str) -> bool:
    """Whether the text can be stored in EXCALIBUR's Windows code page, and be recognised again."""
    return decode(text.encode("cp1252", "replace")).text == text


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _some(words: Sequence[str]) -> str:
    rest = len(words) - _MOST_NAMED
    return listed([*words[:_MOST_NAMED], f"{rest} more"] if rest > 0 else words)
