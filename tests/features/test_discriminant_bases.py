import numpy as np
import pytest

from rtbci.features.discriminant_bases import best_basis, discriminant_power


def test_the_power_is_the_distance_between_normalised_energy_maps():
    level = np.array([[[3, 0], [0, 4]], [[0, 2], [0, 0]]])[:, np.newaxis]
    (power,) = discriminant_power([level], np.array([0, 1]))
    assert power[0] == pytest.approx([np.hypot(9 / 25, 1), 16 / 25])


def test_a_packet_is_split_only_if_its_children_discriminate_better():
    powers = [np.array([6.0]), np.array([3.0, 2.0]), np.array([1.0, 1.0, 0.5, 4.0])]
    assert best_basis(powers) == [range(3, 4), range(2), range(2, 3)]
