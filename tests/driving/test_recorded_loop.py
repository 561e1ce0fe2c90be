import numpy as np

from rtbci.decoding.decoder import Decoder
from rtbci.driving.recorded_loop import RecordedLoop
from rtbci.recordings.recorded_person import RecordedPerson
from rtbci.training.fitting import train
from tests.training.cases import cued_runs, quick_recipe


def test_looking_ahead_changes_no_decision():
    *training, new = cued_runs(3)
    new.read()[1, 700:800] = np.nan
    model, random = train(training, quick_recipe()), np.random.default_rng(0)
    loop, person = RecordedLoop([new], model, 5), RecordedPerson([new], model.ch_names, model.sfreq, 5)
    decoder, reasons = Decoder(model), set()
    for _ in range(60):
        imagery = (str(random.choice(["stop", "left", "left", "right"])),)
        person.imagine(imagery)
        for hops in random.choice([1, 1, 7, 31, 32, 70], 2).tolist():
            expected = decoder.push(person.generate(hops * model.layout.hop))
            assert loop.play(imagery, hops) == expected
            reasons |= {decision.reason for decision in expected}
    assert reasons >= {"decoded", "bad_signal", "warming_up"}
