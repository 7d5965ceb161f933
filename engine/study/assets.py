"""Where the files that ship with Tertile are."""

from pathlib import Path

ASSETS = Path(__file__).resolve().parents[2] / "assets"
