"""One user's folder as format 1 wrote it, with simulated EEG. Later releases must open it, so it is never rewritten."""

from pathlib import Path

SAMPLE_USER = Path(__file__).parent / "format-1"
