import math

import numpy as np
import pytest

import binpack_rs as bp


def test_a_zero_stays_out_of_an_own_bin():
    assert bp.pack([0, 15], 10, oversize="own-bin").bins == 2


@pytest.mark.parametrize("kind", ["f4", "f8"])
@pytest.mark.parametrize("form", [np.asarray, list, np.ndarray.tolist])
def test_the_largest_size_is_a_capacity(kind, form):
    for seed in range(100):
        sizes = (np.random.default_rng(seed).random(9) * 10.0 ** (seed % 9 - 4)).astype(kind)
        for capacity in (sizes.max(), float(sizes.max())):
            assert bp.pack(form(sizes), capacity).largest_load <= capacity


def test_an_oversize_float_is_shown_as_it_was_given():
    with pytest.raises(ValueError, match=rf"index 1, {math.pi}, is longer"):
        bp.pack([1.0, math.pi], math.e)


def test_a_capacity_is_not_rounded_up():
    assert bp.pack([500000000000] * 2, 999999999999.9).bins == 2


def test_a_skipped_size_does_not_blur_the_others():
    packing = bp.pack([1e15, 0.3, math.pi / 10], 1, oversize="skip")
    assert (packing.bins, packing.optimal) == (1, True)


def test_narrow_floats_in_a_list_are_read_as_written():
    tenth = np.float32(0.1)
    assert bp.pack([tenth] * 10, 1).bins == 1
    assert bp.pack([tenth] * 8 + [0.2, 0], 1).bins == 1
    assert bp.balance([tenth] * 10, 1).largest_load == 1


def test_floats_are_padded():
    assert bp.pack([0.3, 0.31, 0.1 + 0.2], 1, pad_to=0.1).loads.tolist() == [1.0]
    assert bp.pack([1, 2], 10, pad_to=math.pi).loads.tolist() == pytest.approx([2 * math.pi])
    assert bp.balance([1, 2], 1, pad_to=math.pi).largest_load == pytest.approx(2 * math.pi)
