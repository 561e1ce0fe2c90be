"""Local Discriminant Bases (Saito and Coifman 1995), on the energy maps of Jirasuwanpong's Appendix A."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from rtbci.signals.stream import Array


def discriminant_power(tree: Sequence[Array], labels: Array) -> list[Array]:
    """For each level, channels × packets: the distances between the classes' energy maps, summed.

    The levels of `tree` are examples × channels × packets × coefficients.
    """
    powers = []
    for level in tree:
        energies = [(level[labels == label] ** 2).sum(axis=0) for label in np.unique(labels)]
        maps = [energy / (energy.sum(axis=(1, 2), keepdims=True) + 1e-12) for energy in energies]
        powers.append(np.sum([np.linalg.norm(a - b, axis=2) for a, b in combinations(maps, 2)], axis=0))
    return powers


def best_basis(powers: Sequence[Array]) -> list[range]:
    """The bands of one channel's most discriminant basis, best first, as ranges of the deepest packets.

    `powers` holds the power of each level's packets. A packet is split if its children's best add up to more.
    """

    def search(level: int, packet: int) -> list[tuple[float, range]]:
        leaves = len(powers[-1]) // len(powers[level])
        whole = [(float(powers[level][packet]), range(packet * leaves, (packet + 1) * leaves))]
        if leaves == 1:
            return whole
        split = search(level + 1, 2 * packet) + search(level + 1, 2 * packet + 1)
        return split if sum(power for power, _ in split) > whole[0][0] else whole

    return [band for _, band in sorted(search(0, 0), key=lambda found: -found[0])]
