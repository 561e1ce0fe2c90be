import rtbci
from rtbci.driving.course import Chair, drive
from rtbci.driving.pilot import Pilot
from rtbci.lab.demo import SKILL, demo_model
from rtbci.sources.person import PersonSettings, SimulatedPerson

HOP = 1 / 16


def lap(model, settings, session, limit=240):
    """The whole loop without a clock: intention, simulated EEG, decoder, chair."""
    person, decoder = SimulatedPerson(settings, session), rtbci.make_decoder(model, settings.sfreq)
    chair, pilot, command = Chair(), Pilot(), "stop"
    for _ in range(round(limit / HOP)):
        person.intend(pilot.decide(chair, command, HOP))
        rows = [person.info.ch_names.index(name) for name in model.ch_names]
        (decision,) = decoder.push(person.generate(round(HOP * settings.sfreq))[rows])
        command = decision.command
        chair = drive(chair, command, HOP)
        if chair.arrived:
            break
    return chair


def test_the_demo_person_reaches_the_goal_through_the_eeg_and_one_without_skill_does_not():
    model, skilled = demo_model(), PersonSettings(skill=SKILL)
    assert lap(model, skilled, session=10).arrived
    assert lap(model, skilled, session=11, limit=10).heading > 0, "it turns right within seconds"
    assert lap(model, PersonSettings(skill=0), session=10, limit=30).x < 4


def test_when_nothing_moves_the_pilot_relaxes_and_tries_again():
    pilot = Pilot()
    wishes = [pilot.decide(Chair(), "stop", 0.5) for _ in range(30)]
    changes = [wish for wish, before in zip(wishes, [None, *wishes], strict=False) if wish != before]
    assert changes == ["stop", "right", "stop", "right"]
