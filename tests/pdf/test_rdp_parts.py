"""A long RdP, which is typeset in parts and bound."""

import random
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import timezone

from core import jobs
from core.models import Job, Organiser
from core.pdf import engine, workers
from core.pdf.cache import PartCache, key_of
from core.pdf.renderers import in_processes
from core.pdf.workers import Workers
from evaluation.runs.frozen import ResultInput, RoundInputs, evaluate_round
from reports.rdp import parts, render_rdp
from tests.pdf.test_rdp import Report
from tests.reports import rdp_rounds as rounds
from tests.reports.rdp_rounds import COVER, cards_of

DRAFT = replace(COVER, draft=True)


def invented(labs, parameters):
    draw = random.Random(1)

    def results():
        for lab in range(1000, 1000 + labs):
            yield ResultInput(lab=str(lab), value=Decimal(f"{draw.gauss(100, 1):.2f}"))

    names = (f"Property {number:02}" for number in range(parameters))
    return RoundInputs(
        parameters=tuple(rounds.parameter(name, results(), rounds.limit("2.8")) for name in names)
    )


def render(inputs, cover=COVER, language="en", **options):
    organiser, outcomes = Organiser(name="Example Institute"), evaluate_round(inputs)
    return render_rdp(
        inputs, outcomes, cover=cover, organiser=organiser, language=language, **options
    )


def sections_in(report):
    """Each section's bookmark, with the index of its page."""
    return [
        (mark, report.reader.get_destination_page_number(mark))
        for mark in report.reader.outline[-1]
    ]


@pytest.fixture(scope="module")
def large():
    return Report(render(invented(100, 40), renderer=in_processes))


@pytest.fixture
def small_parts(monkeypatch):
    """One parameter to a part."""
    monkeypatch.setattr(parts, "PART_ROWS", 1)
    monkeypatch.setattr(parts, "WHOLE_ROWS", 1)


@pytest.fixture
def renderer(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return Workers(PartCache("trial"))


def spy_on(monkeypatch, typeset):
    seen = []
    monkeypatch.setattr(engine, "typeset", lambda html: seen.append(html) or typeset(html))
    return seen


def test_every_result_and_score_of_100_by_40_is_in_its_own_section(large):
    inputs, found = invented(100, 40), 0
    body = " ".join(large.pages[sections_in(large)[0][1] :])
    texts = re.split(r"6\.\d+ Property \d\d", body)[1:]
    for text, card in zip(texts, cards_of(inputs), strict=True):
        for row in card.outcome.results:
            assert f"{row.lab} {row.value} {row.score}".replace("-", "−") in text
            found += 1
    assert found == 4000


def test_pages_are_numbered_and_headed_throughout_and_the_end_is_marked_once(large):
    for number, page in enumerate(large.pages, 1):
        assert f"Page {number} of {len(large.pages)}" in page
        assert COVER.identifier in page
        assert "Example Institute" in page
    assert large.text.count("End of document") == large.pages[-1].count("End of document") == 1
    assert "DRAFT" not in large.text
    assert large.reader.metadata.title == f"{COVER.identifier} · Round report"


def test_bookmarks_links_and_the_summary_lead_to_each_section(large):
    reader, sections = large.reader, sections_in(large)
    assert reader.outline[-2].title == "6 Results"
    links = [link.get_object() for page in reader.pages for link in page["/Annots"]]
    targets, places = {link["/Dest"] for link in links}, reader.named_destinations
    assert targets <= set(places)
    assert len(sections) == 40
    for number, (mark, index) in enumerate(sections, 1):
        assert mark.title == f"6.{number} Diesel: Property {number - 1:02}"
        assert f"6.{number} Property {number - 1:02}" in large.pages[index]
        assert f"section-6.{number}" in targets
        assert reader.get_destination_page_number(places[f"section-6.{number}"]) == index
    summary = large.pages[reader.get_destination_page_number(reader.outline[-2]) : sections[0][1]]
    stamped = " ".join(re.search(r"((?: \d+)*) Page \d+ of \d+$", page)[1] for page in summary)
    assert stamped.split() == [str(index + 1) for _, index in sections]


def test_a_short_report_is_one_render(monkeypatch):
    seen = spy_on(monkeypatch, str.encode)
    render(invented(20, 12))
    assert len(seen) == 1


def test_a_new_draft_and_the_issue_typeset_only_what_changed(small_parts, renderer, monkeypatch):
    inputs, shares = invented(8, 3), []
    seen = spy_on(monkeypatch, engine.typeset)
    first = render(
        inputs, DRAFT, "it", renderer=renderer, progress=lambda n, of: shares.append(n / of)
    )
    pages = Report(first).pages
    for number, page in enumerate(pages, 1):
        assert f"Pagina {number} di {len(pages)}" in page
        assert "BOZZA" in page.replace(" ", "")
    assert shares == sorted(shares)
    assert len(set(shares)) > 4
    assert shares[-1] == 1

    one, two, three = inputs.parameters
    blunder = replace(two.results[0], blunder_reason="Wrong unit")
    changed = replace(two, results=(blunder, *two.results[1:]))
    inputs = replace(inputs, parameters=(one, changed, three))
    seen.clear()
    render(inputs, DRAFT, "it", renderer=renderer)
    assert [re.findall(r'id="section-(.*?)"', html) for html in seen] == [[], ["6.2"]]

    seen.clear()
    assert "BOZZA" not in Report(render(inputs, COVER, "it", renderer=renderer)).text.replace(
        " ", ""
    )
    assert len(seen) == 1
    assert not Job.objects.exists()


def test_the_part_of_a_worker_that_died_is_done_again(renderer, monkeypatch):
    seen = spy_on(monkeypatch, str.encode)

    def sources():
        yield "a"
        Job.objects.update(state="running", lease_ends_at=timezone.now() + jobs.LEASE)
        yield "b"

    def end_the_lease(_seconds):
        Job.objects.update(lease_ends_at=timezone.now() - jobs.LEASE)

    monkeypatch.setattr(workers.time, "sleep", end_the_lease)
    assert renderer(sources(), lambda _: None) == [b"a", b"b"]
    assert seen == ["b", "a"]


def test_a_part_that_cannot_be_typeset_fails_the_document(renderer, monkeypatch):
    spy_on(monkeypatch, int)
    with pytest.raises(ValueError, match="invalid literal"):
        renderer(["a"], lambda _: None)


def test_a_half_written_or_cleared_part_is_typeset_again(renderer, monkeypatch, tmp_path):
    seen = spy_on(monkeypatch, str.encode)
    renderer(["first", "second"], lambda _: None)
    file = tmp_path / "parts" / "trial" / key_of("second")
    file.write_bytes(file.read_bytes()[:-1])
    assert renderer(["first", "second"], lambda _: None) == [b"first", b"second"]
    assert seen == ["first", "second", "second"]
    renderer.clear()
    assert not list(file.parent.iterdir())


def test_a_changed_stylesheet_changes_the_key(settings, tmp_path):
    settings.STATICFILES_DIRS, keys = [tmp_path], set()
    for colour in ("red", "blue"):
        (tmp_path / "trial.css").write_text(f"p {{ color: {colour} }}")
        keys.add(key_of('<link rel="stylesheet" href="trial.css">'))
    assert len(keys) == 2
