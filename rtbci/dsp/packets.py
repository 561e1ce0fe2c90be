"""Wavelet packets in the order of their frequencies, for many windows at once."""

import math

import numpy as np
import pywt

from rtbci.signals.stream import Array

_MODE = "periodization"


def packet_depth(sfreq: float, width: float) -> int:
    """The level whose packets are nearest to `width` Hz wide."""
    return max(1, round(math.log2(sfreq / 2 / width)))


def packet_edges(sfreq: float, depth: int) -> Array:
    """The frequencies between which the packets of a level lie."""
    return np.linspace(0, sfreq / 2, 2**depth + 1)


def decompose(windows: Array, wavelet: str, depth: int) -> list[Array]:
    """Every level of the tree of (..., samples), from the root down, each as (..., packets, coefficients).

    Zeros are put in front, to make a length that can be halved `depth` times.
    """
    padding = np.zeros((*windows.shape[:-1], -windows.shape[-1] % 2**depth))
    tree = [np.concatenate((padding, windows), axis=-1)[..., np.newaxis, :]]
    for _ in range(depth):
        pairs = _unmirrored(np.stack(pywt.dwt(tree[-1], wavelet, _MODE), axis=-2))
        tree.append(pairs.reshape(*windows.shape[:-1], -1, pairs.shape[-1]))
    return tree


def reconstruct(packets: Array, wavelet: str) -> Array:
    """From one level, (..., packets, coefficients), back to (..., samples)."""
    while packets.shape[-2] > 1:
        pairs = _unmirrored(packets.reshape(*packets.shape[:-2], -1, 2, packets.shape[-1]))
        packets = pywt.idwt(pairs[..., 0, :], pairs[..., 1, :], wavelet, _MODE)
    return packets[..., 0, :]


def _unmirrored(pairs: Array) -> Array:
    """Swap the children of every other parent in (..., parents, 2, coefficients).

    Halving the rate of an upper band mirrors its spectrum, so that its low-pass child is the higher one.
    """
    swapped = pairs.copy()
    swapped[..., 1::2, :, :] = pairs[..., 1::2, ::-1, :]
    return swapped
