import io
import json
import os
import zipfile

import pytest

import heedful
from agent.events import Decided
from agent.storage.keeper import Keeper
from agent.storage.profile import Profile
from states.decoders import DECODERS


@pytest.mark.parametrize("name", DECODERS)
def test_a_stored_model_decides_as_it_did(calibration, run, name):
    model = heedful.calibrate([calibration], DECODERS[name]())
    Profile("User One").save_model("matrix", model)
    found = Profile(" user  one").model("matrix")
    assert found.summary == model.summary
    assert heedful.replay(run, found) == heedful.replay(run, model)


@pytest.mark.parametrize("name", ["", "..", "../other", "a/b", "a\\b", "C:", ".hidden", "nul", "x" * 51, "a\0"])
def test_a_name_cannot_leave_the_data_folder(name):
    with pytest.raises(heedful.InputError, match="cannot be a user name"):
        Profile(name)


def test_damaged_files_fall_back_and_are_kept(model):
    profile = Profile("ü")
    for text in ("HELL", "HELLO"):
        profile.save_text(text)
        profile.save_model("matrix", model)
    for name in ("text.json", "models/matrix.npz"):
        (profile.folder / name).write_bytes((profile.folder / name).read_bytes()[:-3])
    assert (profile.text(), profile.model("matrix").channels, len(profile.notes)) == ("HELL", model.channels, 2)
    assert b'"text": "HELL' in next(profile.folder.glob("text.json.damaged-*")).read_bytes()


def test_a_crash_between_the_renames_loses_nothing():
    profile = Profile("user")
    profile.save_text("HELL")
    profile.save_text("HELLO")
    (profile.folder / "text.json").rename(profile.folder / "text.json.new")
    assert profile.text() == "HELLO"


def test_newer_formats_are_refused_untouched(model):
    profile = Profile("user")
    profile.save_model("matrix", model)
    with zipfile.ZipFile(newer := io.BytesIO(), "w") as archive:
        archive.writestr("model.json", json.dumps({"format": 99}))
    (profile.folder / "models/matrix.npz").write_bytes(newer.getvalue())
    (profile.folder / "text.json").write_text('{"format": 99}')
    for read in (profile.text, lambda: profile.model("matrix")):
        with pytest.raises(heedful.InputError, match="newer Heedful"):
            read()
    assert (profile.folder / "models/matrix.npz").read_bytes() == newer.getvalue()


def test_a_failed_save_is_reported_once_and_tried_again(home):
    warnings = []
    keeper = Keeper(Profile("user"), "matrix", warnings.append)
    home.write_text("a file where the folder should be")
    keeper.keep(Decided("H", "H", 1.0, 0.0))
    keeper.keep(Decided("I", "HI", 1.0, 0.0))
    assert len(warnings) == 1
    home.unlink()
    keeper.keep(Decided(None, "HI", 1.0, 0.0))
    assert (Profile("user").text(), keeper.trouble) == ("HI", "")


@pytest.mark.skipif(os.name != "posix", reason="Windows keeps the user's folder private with access lists")
def test_only_the_account_can_read_it(home):
    Profile("user").save_text("PRIVATE")
    assert {path.stat().st_mode & 0o077 for path in (home, *home.rglob("*"))} == {0}
