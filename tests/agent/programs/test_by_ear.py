"""Sessions by ear, on the virtual clock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agent.events import Called, Cue, Decided, Named, Paused, Quoted, Resumed, Said, Stepped, Stimulus
from agent.language.sources import general
from agent.paradigms import stepping
from agent.paradigms.paradigm import Grid
from agent.paradigms.presets import PARADIGMS
from agent.paradigms.senses import Note
from agent.writing import kana
from agent.writing.editing import edited
from agent.writing.page import Page
from agent.writing.writer import Writer
from policies.stopping import FixedCount
from sims.studies.typist import selections_for
from sims.users.traits import Doing
from tests.parts import command
from tests.sessions import Hearer, following, live_through

ANIMALS = PARADIGMS["animals"]
EVERYDAY = [name for name, paradigm in PARADIGMS.items() if paradigm.steps and not paradigm.published]


def listen(model, seconds, goal="", *episodes, name="animals", wants=None, **options):
    user = Hearer(goal, *episodes, wants=wants, response=9.0, eyes_shut=True)
    return live_through(user, seconds, model, paradigm=PARADIGMS[name], **options)


def heard(lived):
    return [part for said in lived.of(Said) for part in said.parts]


@given(
    st.sampled_from([name for name in EVERYDAY if len(PARADIGMS[name].steps.notes) > 1]),
    st.integers(1, 9),
    st.integers(1, 9),
)
def test_every_symbol_of_any_page_can_be_reached_and_every_later_step_can_be_left(name, height, width):
    steps, grid = PARADIGMS[name].steps, Grid.filled([[f"{y}.{x}" for x in range(width)] for y in range(height)])

    def leaves(groups, depth):
        meant = [o.symbols for o in stepping.options_for(groups, steps, depth) if stepping.real(o.symbols)]
        assert meant == [stepping.real(group) for group in groups] + [("<other-group>",)] * bool(depth)
        return [s for g in groups for s in (g if len(g) == 1 else leaves(stepping.next_groups(g, steps), depth + 1))]

    assert leaves(stepping.first_groups(grid, steps), 0) == list(grid.symbols)


def test_a_letter_as_published_takes_53_92_s_whatever_the_settings(listening_model):
    lived = listen(listening_model, 200, "HEY", name="animals-published", rule=FixedCount(1))
    onsets_s = lived.times(Stimulus)
    assert np.diff(onsets_s[:301:100]) == pytest.approx([53.92] * 3)
    assert (onsets_s[50] - onsets_s[49], lived.session.text) == (pytest.approx(0.4 + 1.92), "Hey")


@pytest.mark.parametrize(("name", "first"), [("animals", "FGHIJ"), ("tones", "CHMRW")])
def test_the_first_step_takes_the_row_or_the_column_and_says_it(listening_model, name, first):
    lived = listen(listening_model, 60, "H", name=name)
    assert lived.of(Stepped)[0].symbols == tuple(first)
    assert Said(tuple(map(Named, first))) in lived.of(Said)


def test_a_wrong_first_step_is_taken_back_and_writes_nothing(listening_model):
    steps = []

    def wants(intent, marker, time_s):
        steps.extend([marker] * (marker["event"] == "step"))
        if marker["event"] in ("ready", "step") and len(steps) < 3:
            intent.target = ["A", "<other-group>", "X"][len(steps)]

    lived = listen(listening_model, 90, "X", wants=wants)
    assert [len(step.symbols) for step in lived.of(Stepped)[:3]] == [5, 30, 5]
    assert lived.session.text == "X"


def test_with_eyes_shut_all_is_heard_deleting_reading_pausing_waking_and_calling(listening_model):
    script = ("<delete>", "<menu>", "<read>", "<menu>", "<pause>", "<wake>", "<menu>", "<call>", "<call>")
    lived = listen(listening_model, 420, wants=following(*script), writer=Writer(Page("It is colx"), general("en")))
    assert [decided.symbol for decided in lived.of(Decided) if decided.symbol][: len(script)] == list(script)
    assert (lived.session.text, len(lived.of(Called, urgent=True))) == ("It is col", 1)
    assert Said((Quoted("It is "), Named("C"), Named("O"), Named("L"))) in lived.of(Said)
    parts = heard(lived)
    assert parts[parts.index(Named("<wake>")) + 1] == Note("bird", -45)
    assert "Your carer is being called." in parts


def test_no_sound_comes_while_the_voice_speaks_and_calibration_introduces_every_one():
    lived = listen(None, 150)
    before = [part for time_s, said in lived.timed(Said) if time_s < lived.times(Cue)[0] for part in said.parts]
    assert set(stepping.notes_of(ANIMALS.steps)) <= set(before)
    onsets_s = np.array(lived.times(Stimulus))
    assert all(not ((onsets_s > at_s) & (onsets_s < at_s + 1)).any() for at_s in lived.times(Said))
    assert Said((Named("B"), "Count this sound.", Note("duck", -90), Note("duck", -90))) in lived.of(Said)


def test_an_absent_listener_is_paused_for_and_wakes_it(listening_model):
    lived = listen(listening_model, 260, "Hello there", (Doing.LOOKING_AWAY, 40, 160))
    assert 40 < lived.times(Paused)[0] < 130 < 160 < lived.times(Resumed)[0]
    assert not [at_s for at_s, decided in lived.timed(Decided) if 60 < at_s < 160 and decided.symbol]


def test_yes_no_never_guesses_even_under_a_rule_that_always_does(listening_model):
    lived = listen(listening_model, 300, "yes no", name="yes-no", rule=FixedCount(2), pause={"automatic": False})
    assert lived.session.text == "Yes No "
    assert heard(lived).count("No answer.") == len(lived.of(Decided, symbol=None)) > 0


def test_yes_no_reaches_the_call_through_its_pause(listening_model):
    lived = listen(listening_model, 400, name="yes-no", wants=following("<call>", "<call>"))
    assert lived.of(Called, urgent=True)


@given(
    st.text([chr(c) for c in range(0x3041, 0x3094) if chr(c) not in "ゐゑ"] + list("。、ー"), min_size=1, max_size=8)
)
def test_any_hiragana_can_be_written_and_comes_out_composed(text):
    writer = Writer()
    assert "".join(selections_for(text, writer, PARADIGMS["hiragana"])) == kana.keys(text)
    assert (writer.text, edited(text, "<delete>")) == (text, text[:-1])


@pytest.mark.parametrize(
    ("name", "text"), [("tones", "O"), ("amuse", "Z"), ("hiragana", "ず"), ("yes-no", "No"), ("amuse-published", "O")]
)
def test_the_demo_works(name, text):
    assert command("demo", "--headless", "--paradigm", name, "--text", text, "--json").json["text"] == text
