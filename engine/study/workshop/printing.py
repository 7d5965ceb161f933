"""Sheets to print: the experts' links with their QR codes, and blank answer forms. Each is one HTML file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import segno

from ..model import Study

_STYLE = """
body { font: 11pt/1.4 sans-serif; color: #000; background: #fff; max-width: 180mm; margin: 1em auto; }
h1 { font-size: 16pt; } h2 { font-size: 13pt; margin: 0 0 2mm; } p { margin: 2mm 0; white-space: pre-line; }
section { break-inside: avoid; overflow-wrap: anywhere; padding: 5mm 0; border-top: 1px solid #000; }
.slip { display: flex; gap: 7mm; align-items: center; border-top-style: dashed; }
.slip img { width: 42mm; height: 42mm; flex: none; }
.blank { display: flex; gap: 6mm; justify-content: space-between; align-items: center; margin: 3mm 0; }
.blank span { flex: 0 0 40mm; height: 9mm; border: 1px solid #000; }
.reason { height: 18mm; }
table { border-collapse: collapse; width: 100%; table-layout: fixed; }
td, th { border: 1px solid #000; height: 10mm; font-size: 9pt; font-weight: normal; }
@page { margin: 15mm; }
"""


@dataclass(frozen=True)
class Form:
    """One question on paper. Each of `options` gets a tick box, each of `prompts` a box for a number."""

    title: str
    preamble: Sequence[str]
    prompts: Sequence[str]
    options: Sequence[str] = ()
    bins: int = 0


def qr_image(link: str) -> str:
    """An image element that holds the whole code, so that it needs no server."""
    source = segno.make_qr(link, error="m").svg_data_uri(scale=5, light="#fff")
    return f'<img src="{escape(source)}" alt="QR code of the link">'


def link_sheet(study: Study, links: Mapping[str, str]) -> str:
    """A slip to cut out for each expert who has a link. `links` is by the expert's id."""
    slips = [
        f'<section class="slip">{qr_image(links[expert.id])}<div><h2>{escape(expert.name)}</h2>'
        f"<p>{escape(study.name)}</p><p>Join the room's network, then scan the code with your phone's camera. "
        f"The link is yours alone: do not pass it on.</p><p><code>{escape(links[expert.id])}</code></p></div></section>"
        for expert in study.experts
        if expert.id in links
    ]
    return _document(f"Links for {study.name}", "<p>Cut along the lines, and give each expert their own.</p>", *slips)


def answer_forms(study: Study, forms: Sequence[Form]) -> str:
    """One expert's forms for one round, after the evidence notes."""
    opening = "<p>Name: ______________________________ &emsp; Round: ______</p><p>Answer alone, in the order given.</p>"
    evidence = f"<h2>Evidence notes</h2><p>{escape(study.room.evidence)}</p>" if study.room.evidence else ""
    return _document(f"Answer forms for {study.name}", opening, evidence, *map(_form, forms))


def _form(form: Form) -> str:
    parts = [f"<h2>{escape(form.title)}</h2>", *(f"<p>{escape(words)}</p>" for words in form.preamble if words)]
    parts += [f"<p>☐ {escape(option)}</p>" for option in form.options]
    parts += [f'<div class="blank">{escape(prompt)}<span></span></div>' for prompt in form.prompts]
    if form.bins:
        lines = "".join(f"<tr><th>{name}</th>{'<td></td>' * form.bins}</tr>" for name in ("From", "To", "Chips"))
        parts.append(f"<table>{lines}</table>")
    return f'<section>{"".join(parts)}<p class="reason">Your reasons:</p></section>'


def _document(title: str, *parts: str) -> str:
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style></head><body><h1>{escape(title)}</h1>{''.join(parts)}</body></html>"
    )
