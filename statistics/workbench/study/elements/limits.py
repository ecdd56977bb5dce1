"""The limits of detection and quantification."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from ptstats.validation.performance import DetectionLimits, detection_limits
from workbench.study.elements import wording as words
from workbench.study.findings import Finding
from workbench.study.format import Blanks, Study

MIN_BLANKS = 7


def _limits(blanks: Blanks) -> DetectionLimits:
    return detection_limits(
        blanks.values,
        n_avg=blanks.n_avg,
        loq_factor=blanks.loq_factor,
        lod_at_signal_to_noise=blanks.lod_at_signal_to_noise,
    )


def blanks_answer(blanks: Blanks) -> words.Answer:
    found = _limits(blanks)
    return {
        "n": found.blanks.n,
        "mean": found.blanks.mean,
        "s": found.blanks.s,
        "s0": found.s0,
        "n_avg": blanks.n_avg,
        "loq_factor": float(blanks.loq_factor),
        "lod": found.lod,
        "loq": found.loq,
    }


def blanks_finding(blanks: Blanks, study: Study) -> Finding:
    found, unit = _limits(blanks), study.unit
    limits = {"lod": words.figure(found.lod, unit), "loq": words.figure(found.loq, unit)}
    if found.lod is None:
        obstacle = words.obstacle_in(found.blanks) or _("n_avg must be at least 1")
        verdict = words.cannot_judge(obstacle)
    elif found.loq is None:
        verdict = _("The LOD is %(lod)s. The LOQ needs blanks that differ.") % limits
    else:
        verdict = _("The LOD is %(lod)s and the LOQ is %(loq)s.") % limits
    if blanks.lod_at_signal_to_noise is None:
        criterion = _("LOD = mean + 3 s₀ and LOQ = mean + %(factor)s s₀, where s₀ = s / √n_avg.")
    else:
        criterion = _(
            "The LOD is the level at a signal-to-noise ratio of 3. "
            "LOQ = mean + %(factor)s s₀, where s₀ = s / √n_avg."
        )
    return Finding(
        section="blanks",
        title=_("Detection and quantification limits"),
        outcome="cannot_judge" if found.lod is None else "informative",
        verdict=verdict,
        criterion=criterion % {"factor": words.typed(blanks.loq_factor)},
        figures=(
            *words.replicate_figures(blanks.values, unit),
            (_("Determinations averaged into a result (n_avg)"), str(blanks.n_avg)),
            ("s₀", words.figure(found.s0, unit)),
            (_("LOQ factor"), words.typed(blanks.loq_factor)),
            ("LOD", limits["lod"]),
            ("LOQ", limits["loq"]),
        ),
        warnings=tuple(_warnings(blanks, found, study)),
    )


def _warnings(blanks: Blanks, found: DetectionLimits, study: Study) -> Iterator[str]:
    if blanks.values or blanks.lod_at_signal_to_noise is None:
        yield from words.too_few(found.blanks.n, words.minimum_for(study, MIN_BLANKS))
    if found.lod is not None and found.lod <= 0:
        yield _("The LOD is not above zero. Check the blanks.")
    if found.lod is not None and found.loq is not None and found.loq <= found.lod:
        yield _("The LOQ is not above the LOD. Check the blanks and the LOQ factor.")
