"""This module finds other people's files, which are not kept here, and lists their known answers."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("PHMSTUDIO_REFERENCE_DATA", "none"))
needed = pytest.mark.skipif(not FOLDER.is_dir(), reason="PHMSTUDIO_REFERENCE_DATA does not name the reference files")

# Weibull shape and scale; lognormal μ and σ.
LIVES = {
    "ShockAbsorber": (3.16047, 27_718.7, 10.1448, 0.53007),
    "BearingCage": (2.03532, 11_792.2, 10.7541, 1.55427),
    "AlloyT7987": (3.03326, 198.074, 5.12788, 0.32761),
    "HeatExchanger": (1.34552, 23.6199, 3.73757, 1.69629),
    "power_transformer": (3.46597, 81.4432, 4.37010, 0.55471),
}
PARTS = FOLDER / "parts" / "Master Equipment List.xlsx"
LOG = FOLDER / "rul" / "rul_predictions.csv"


def life(name):
    return FOLDER / "life" / f"{name}.csv"


RECORDS = FOLDER / "records" / "azure-replacements.csv"
# Failures, suspensions, and the Weibull's shape and scale in days.
REPLACED = {
    "comp1": (192, 615, 1.7263, 143.643),
    "comp2": (259, 603, 1.6210, 118.514),
    "comp3": (131, 677, 1.9050, 173.018),
    "comp4": (179, 632, 1.9376, 148.065),
}
