"""The YuMi benchmark instances, which are kept outside this repository."""

import csv
import os
from pathlib import Path

FOLDER = Path(os.environ.get("YUMI_DATA") or Path(__file__).parents[2] / "shared" / "yumi")


def records(folder: Path = FOLDER) -> list[dict[str, str]]:
    """Empty where the data is absent."""
    path = folder / "records.csv"
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def record_name(record: dict[str, str]) -> str:
    return f"{record['assembly']} {record['cell']} {record['collisions']}"


def files_of(record: dict[str, str], folder: Path = FOLDER) -> list[Path]:
    cell = f"cells/yumi_grid_setup_{record['cell']}"
    names = [f"assemblies/{record['assembly']}", cell, *[f"{cell}_zones"] * (record["collisions"] == "zones")]
    return [folder / f"{name}.dzn" for name in names]
