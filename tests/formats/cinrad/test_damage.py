import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.formats.cinrad.readers import READERS
from tests.made_up_cinrad import array_file, cc_file, joined, legacy_radials, sc_file, standard_file
from tests.reading import corrupted, read, sound_or_refused

FILES = {
    "legacy": joined(legacy_radials(rays=12)),
    "standard": standard_file(rays=12),
    "array": array_file(rays=12),
    "early array": array_file(rays=12, early=True),
    "cc": cc_file(rays=12),
    "sc": sc_file(rays=12),
}
each_layout = pytest.mark.parametrize("layout", FILES)


def ray_counts(volume):
    return [len(next(iter(sweep.moments.values())).azimuth_deg) for sweep in volume.sweeps]


@each_layout
@given(data=st.data())
def test_a_file_cut_anywhere_keeps_what_came_before_and_says_so(layout, data):
    content = FILES[layout]
    whole = read(READERS, content)
    volume = sound_or_refused(READERS, content[: data.draw(st.integers(0, len(content) - 1))])
    if volume is not None:
        assert not volume.complete
        for kept, sweep in zip(volume.sweeps, whole.sweeps, strict=False):
            for name, moment in kept.moments.items():
                assert np.array_equal(moment.codes, sweep.moments[name].codes[: len(moment.codes)])


@each_layout
def test_the_last_byte_costs_one_radial(layout):
    *before, last = ray_counts(read(READERS, FILES[layout]))
    assert ray_counts(read(READERS, FILES[layout][:-1])) == [*before, last - 1]


@each_layout
def test_contents_twice_over_are_read_once(layout):
    once, twice = read(READERS, FILES[layout]), read(READERS, FILES[layout] * 2)
    assert (ray_counts(twice), twice.warnings, twice.complete) == (ray_counts(once), once.warnings, True)


@each_layout
@given(data=st.data())
def test_a_corrupt_file_is_a_sound_volume_or_a_refusal(layout, data):
    sound_or_refused(READERS, data.draw(corrupted(FILES[layout], header_bytes=2500)))
