"""The baseline for report speed: an untuned WeasyPrint report, with none of Prova's code.

Each parameter starts a page, and has a table of five columns and a bar chart with a labelled bar
for each laboratory. Prints the wall seconds of one pass from HTML to PDF.
"""

import random
import time
from argparse import ArgumentParser

from weasyprint import HTML

WIDTH, HEIGHT, PIXELS_PER_SCORE = 600, 200, 25
RULES = {
    "html": "font-family: sans-serif; font-size: 8pt",
    "h2": "break-before: page",
    "table": "table-layout: fixed; border-spacing: 0; width: 100%",
    "td": "padding: 1px",
}


def table(scores: list[float]) -> str:
    lines = []
    for code, z in enumerate(scores, 1000):
        cells = (code, "Method 1", f"{50 + z:.3f}", f"{z:.2f}", "" if -2 <= z <= 2 else "W")
        lines.append("".join(f"<td>{cell}</td>" for cell in cells))
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"


def chart(scores: list[float]) -> str:
    pitch, shapes = WIDTH / len(scores), []
    for place, z in enumerate(scores):
        left, length = round(place * pitch, 1), round(abs(z) * PIXELS_PER_SCORE, 1)
        top = HEIGHT / 2 - (length if z > 0 else 0)
        shapes += [
            f'<rect width="{0.8 * pitch:.1f}" height="{length}" x="{left}" y="{top:.1f}"/>',
            f'<text font-size="5" x="{left}" y="{HEIGHT - 5}">{place}</text>',
        ]
    size = f'width="{WIDTH}" height="{HEIGHT}"'
    return f'<svg {size} xmlns="http://www.w3.org/2000/svg">{"".join(shapes)}</svg>'


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("labs", type=int, nargs="?", default=100)
    parser.add_argument("parameters", type=int, nargs="?", default=40)
    args, draw = parser.parse_args(), random.Random(1)
    css = "".join(f"{selector} {{ {rule} }}" for selector, rule in RULES.items())
    html = f"<style>{css}</style>"
    for index in range(args.parameters):
        scores = sorted(draw.normalvariate() for _lab in range(args.labs))
        html += f"<div><h2>Property {index}</h2>{table(scores)}{chart(scores)}</div>"
    began = time.perf_counter()
    HTML(string=html).write_pdf()
    print(round(time.perf_counter() - began, 2))


if __name__ == "__main__":
    main()
