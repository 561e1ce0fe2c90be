import numpy as np
import pytest

from rtbci.features.csp import Csp, log_variance_ratios, spatial_filters
from rtbci.signals.errors import RtbciError
from tests.features.windows import fitted, frame, noise, sine

FOUR = ("C3", "Cz", "C4", "Pz")


def test_the_filters_undo_a_known_mixing():
    mixing = np.array([[1, 0.6], [0.3, 1]])
    matrices = np.array([mixing @ np.diag(powers) @ mixing.T for powers in ([1, 4], [4, 1])])
    filters = spatial_filters(matrices, np.array([0, 1]), pairs=2)
    assert np.allclose(np.exp(log_variance_ratios(filters, matrices)), [[0.2, 0.8], [0.8, 0.2]])


@pytest.mark.parametrize(("pairs", "size"), [(1, 8), (2, 16)])
def test_each_of_four_classes_gets_filters_against_the_rest(pairs, size):
    labels = np.arange(24) % 4
    sources = noise(24, 4, 256) * (1 + 2 * np.eye(4)[labels, :, np.newaxis])
    _, vectors = fitted(Csp(pairs=pairs), (np.eye(4) + 0.3) @ sources, labels, 128, FOUR)
    assert vectors.shape == (24, size)
    strongest = vectors.reshape(24, 4, -1)[:, :, -1]
    assert strongest.argmax(axis=1).tolist() == labels.tolist()


def test_channels_that_add_up_to_zero_give_finite_features():
    signals = noise(8, 4, 256)
    signals -= signals.mean(axis=1, keepdims=True)
    assert np.isfinite(fitted(Csp(), signals, np.arange(8) % 2, 128, FOUR)[1]).all()


def test_the_band_and_the_filter_settle_what_passes():
    def leak(**settings):
        return frame(Csp(**settings), [sine(20, 128), sine(32, 128)], 128)[1, 1]

    assert leak(band=(26, 40)) > 0.95
    assert leak(filter_length=0.06) > 5 * leak()
    assert leak(filter_window="blackman") > 1.2 * leak(filter_window="rectangular")


def test_one_channel_is_refused():
    with pytest.raises(RtbciError, match="at least two channels"):
        frame(Csp(), noise(1, 256), 128, ("C3",))
