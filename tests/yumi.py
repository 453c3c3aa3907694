"""The YuMi benchmark instances, which are kept outside this repository."""

import csv
from pathlib import Path

from tests import outside


def records(folder: Path | None = None) -> list[dict[str, str]]:
    """Empty where the data is absent."""
    if folder is None and not outside.has("yumi"):
        return []
    path = (folder or outside.path("yumi")) / "records.csv"
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def record_name(record: dict[str, str]) -> str:
    return f"{record['assembly']} {record['cell']} {record['collisions']}"


def files_of(record: dict[str, str], folder: Path | None = None) -> list[Path]:
    cell = f"cells/yumi_grid_setup_{record['cell']}"
    names = [f"assemblies/{record['assembly']}", cell, *[f"{cell}_zones"] * (record["collisions"] == "zones")]
    return [(folder or outside.path("yumi")) / f"{name}.dzn" for name in names]
