"""An invented validation study of sulfur in petrol, as the JSON that a user would write."""

STUDY = {
    "method": "EN ISO 20846",
    "property": "Sulfur",
    "unit": "mg/kg",
    "standard": {"repeatability": "0.0631*X + 0.35", "reproducibility": "0.1749*X + 0.96"},
    "repeatability": [
        {"sample": "low", "values": [3.0, 3.1, 3.1, 3.1, 3.2, 3.2, 3.3]},
        {"sample": "high", "values": [9.4, 9.5, 9.8, 10.1, 10.3, 10.4, 10.6]},
    ],
    "accuracy": {"reference": 8, "values": [7.9, 7.9, 8.0, 8.1, 8.1, 8.2, 8.3]},
    "blanks": {"values": [0.02, 0.04, 0.05, 0.06, 0.08, 0.10, 0.11]},
    "calibration": {
        "x": [level for level in (1, 3, 5, 8, 12) for _ in range(3)],
        "y": [99, 102, 104, 297, 301, 305, 498, 503, 506, 795, 799, 806, 1196, 1204, 1209],
    },
    "budget": {
        "value": 8,
        "sources": [
            {"name": "Balance", "group": "mass", "value": 1, "tolerance": 0.0001},
            {"name": "Pipette", "group": "volume", "value": 5, "tolerance": 0.015},
            {"name": "Standard", "group": "purity", "purity": 99.5},
            {"name": "Certificate", "value": 10, "expanded": 0.4, "k": 2},
            {"name": "Scatter", "group": "repeatability", "value": 10, "u": 0.46},
        ],
    },
}
