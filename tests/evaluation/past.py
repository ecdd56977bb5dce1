"""An invented past round, with two methods of equal spread that lie 0.6 apart."""

from datetime import date

from evaluation.series.services import add_past_round, preview_past_round

ISO = ["834.8", "834.9", "835.0", "835.1", "835.2"]
ASTM = ["835.4", "835.5", "835.6", "835.7", "835.8"]
TABLE = "lab,parameter,value,method,technique\n" + "".join(
    f"OLD{method[0]}{n},density,{value},{method},{technique}\n"
    for method, technique, values in (("iso 1", "U-tube", ISO), ("ASTM 2", "Hydrometer", ASTM))
    for n, value in enumerate(values)
)


def imported(material, actor, *, table=TABLE, add=True, **fields):
    defaults = {"name": "Spring", "held_on": date(2019, 4, 1), "rule_set": "gesd"}
    past = preview_past_round(
        material=material,
        data=table.encode(),
        file="old.csv",
        actor=actor,
        **{**defaults, "is_commissioned": False, **fields},
    )
    if add:
        add_past_round(past=past, actor=actor)
    return past
