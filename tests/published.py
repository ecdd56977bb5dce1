"""Published data sets, as values by laboratory code. The ISO figures are from transcriptions."""

from decimal import Decimal


def _by_code(values):
    return {str(code): Decimal(value) for code, value in enumerate(values.split(), start=1)}


# ISO 16269-4:2010, 4.3.2: the example of the generalized ESD test.
ISO_16269 = _by_code("""
    -2.21 -1.84 -0.95 -0.91 -0.36 -0.19 -0.11 -0.10 0.18 0.30 0.43 0.51 0.64 0.67 0.93 1.22
    1.35 1.73 5.80 12.60
""")

# B. Rosner, Technometrics 25 (1983) 165; NIST/SEMATECH e-Handbook, 1.3.5.17.3.
ROSNER = _by_code("""
    -0.25 0.68 0.94 1.15 1.20 1.26 1.26 1.34 1.38 1.43 1.49 1.49 1.55 1.56 1.58 1.65 1.69
    1.70 1.76 1.77 1.81 1.91 1.94 1.96 1.99 2.06 2.09 2.10 2.14 2.15 2.23 2.24 2.26 2.35
    2.37 2.40 2.47 2.54 2.62 2.64 2.90 2.92 2.92 2.93 3.21 3.26 3.30 3.59 3.68 4.30 4.64
    5.34 5.42 6.01
""")

# ISO 13528:2022, E.3: atrazine in drinking water, in µg/l, from 34 laboratories.
ATRAZINE = _by_code("""
    0.0400 0.0550 0.1780 0.2020 0.2060 0.2270 0.2280 0.2300 0.2300 0.2350 0.2360 0.2370
    0.2430 0.2440 0.2450 0.2555 0.2600 0.2640 0.2670 0.2700 0.2730 0.2740 0.2740 0.2780
    0.2811 0.2870 0.2870 0.2880 0.2890 0.2950 0.2960 0.3110 0.3310 0.4246
""")
