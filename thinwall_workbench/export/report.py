"""The calculation report: one HTML file, with its figures inside."""

import io
import json
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from html import escape
from typing import Any

from ..analyses import KINDS
from ..figures.model import draw_model
from ..figures.plots import draw_plot, draw_strip_mode
from ..figures.rendering import render
from ..figures.section import draw_section
from ..figures.stack import draw_stack
from ..figures.tables import property_text, section_rows
from ..objects.analysis import Analysis
from ..objects.layup import LAYUP_INPUTS, LAYUP_OUTPUTS, is_laminate, laminate_of
from ..objects.member import Member
from ..objects.properties import Property
from ..objects.result import Result
from ..objects.section import Section
from .methods import method_of

_STYLE = """
body { font: 10.5pt/1.4 sans-serif; color: #1a1f29; max-width: 180mm; margin: 12mm auto }
h1 { font-size: 17pt }
h2 { font-size: 13pt; border-bottom: 1px solid #888; margin-top: 1.5em }
h3 { font-size: 10.5pt; margin-bottom: .3em }
h2, h3 { break-after: avoid }
table { border-collapse: collapse; margin: .4em 0 }
td, th { border-bottom: 1px solid #ddd; padding: 2px 14px 2px 0 }
td, th { text-align: left; vertical-align: top }
tr, img { break-inside: avoid }
img { max-width: 100% }
.warning { border-left: 4px solid #e07b00; padding-left: 8px }
.beside { display: flex; gap: 8mm; align-items: flex-start; font-size: 9pt }
@page { margin: 18mm }
"""
_NOTE = "These are results of an elastic or viscoelastic theory, not design resistances."
# What only steers the finding of geometry, or repeats a heading.
_UNLISTED = ("Axis", "Picked", "SectionOfSolid", "JoinNearby", "Isotropic")


def report_html(result: Any) -> str:
    title = escape(f"{result.Document.Label}: {result.Label}")
    body = "\n".join(_parts(result))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>\n{body}\n</body></html>\n"
    )


def _parts(result: Any) -> Iterator[str]:
    analysis = result.Analysis
    record = Result.record(result)
    state = Result.state(result)
    kind, model = KINDS[analysis.Kind], Analysis.inputs(analysis)
    yield "<p>" + "<br>".join(map(escape, str(record.captions[state]).splitlines())) + "</p>"
    yield "<h2>Warnings</h2>"
    yield from (f'<p class="warning">{escape(text)}</p>' for text in result.Warnings)
    if not result.Warnings:
        yield "<p>None.</p>"
    yield "<h2>Results</h2>"
    yield _figure(partial(draw_model, record=record, state=state), "The deformed model", 660, 330)
    outputs = [known for known in kind.outputs if known.name in result.PropertiesList]
    yield _table(
        [["Result", "Value", "Meaning"]]
        + [[known.name, property_text(result, known), known.doc] for known in outputs]
    )
    for title, rows in json.loads(result.Tables).items():
        yield f"<h3>{escape(title)}</h3>{_table(rows)}"
    for plot in json.loads(result.Plots):
        yield _figure(partial(draw_plot, plot=plot), plot["title"])
    if record.strip_modes.size:
        yield _figure(partial(draw_strip_mode, record=record, state=state), "The mode")
    yield "<h2>Method and assumptions</h2>"
    yield from (f"<p>{escape(text)}</p>" for text in [*method_of(analysis, model, record), _NOTE])
    yield (
        "<h2>Inputs</h2><p>Values that are zero or empty are left out. Plain numbers are in N "
        "and mm.</p>"
    )
    rows = [
        ["Object", "Values"],
        [analysis.Label, _values(analysis, [option.property for option in kind.options])],
    ]
    for obj in model.objects:
        own = [known for known in obj.Proxy.PROPERTIES if not (known.output or known.hidden)]
        own += [
            Member.declared(name)
            for name in ("Start", "End", "Length", "Sweep")
            if Member.holds(obj)
        ]
        if not Section.holds(obj):
            rows.append([obj.Label, _values(obj, own)])
    yield _table(rows)
    for section in filter(Section.holds, model.objects):
        yield f"<h3>{escape(section.Label)}</h3>"
        yield f'<div class="beside">{"".join(_section(section))}</div>'


def _section(section: Any) -> Iterator[str]:
    if is_laminate(section):
        yield _figure(partial(draw_stack, laminate=laminate_of(section)), "The stack")
        rows = [
            (known.name, property_text(section, known))
            for known in LAYUP_INPUTS + LAYUP_OUTPUTS[:-2]
        ]
    else:
        if section.Drawing:
            yield _figure(partial(draw_section, profile=Section.profile(section)), "The section")
        rows = section_rows(section) + [
            (known.name, property_text(section, known))
            for known in Section.PROPERTIES
            if "Thickness" in known.name and known.read(section)
        ]
    yield _table([("Property", "Value"), *rows])


def _values(obj: Any, properties: Sequence[Property]) -> str:
    given = [
        known
        for known in properties
        if known.name in obj.PropertiesList
        and known.name not in _UNLISTED
        and _is_given(known.read(obj))
    ]
    return "; ".join(f"{known.name} {property_text(obj, known)}" for known in given)


def _is_given(value: Any) -> bool:
    return any(value) if isinstance(value, list) else bool(value)


def _table(rows: Sequence[Sequence[str]]) -> str:
    head, *body = (
        "<tr>" + "".join(f"<{'td' if k else 'th'}>{escape(cell)}" for cell in row)
        for k, row in enumerate(rows)
    )
    return f"<table><thead>{head}<tbody>{''.join(body)}</table>"


def _figure(draw: Callable[[Any], object], title: str, width: int = 330, height: int = 260) -> str:
    png = io.BytesIO()
    render(draw, width, height, 2).canvas.print_png(png, metadata={"Software": None})
    return (
        f'<img alt="{escape(title)}" width="{width}" '
        f'src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">'
    )
