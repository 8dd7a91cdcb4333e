import re
from pathlib import Path

from tests.writers import write

ROOT = Path(__file__).resolve().parents[1]


def test_the_python_examples_run(tmp_path, monkeypatch, capsys, calibration, run):
    write(calibration, tmp_path, "calibration", ".edf")
    write(run, tmp_path, "test", ".edf")
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL):
        exec(example, {})
    area, text = capsys.readouterr().out.split()
    assert (float(area) > 0.9, text) == (True, "YESNO")


def test_links_between_pages_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([\w/.-]+)", page.read_text("utf-8"))]
    assert links
    assert [link for link in links if not link.exists()] == []
