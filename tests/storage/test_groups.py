import io

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from continuation.errors import InputError
from continuation.storage.groups import read_members, survey
from continuation.storage.layout import list_fields
from continuation.storage.updating import Updater

names = st.text("abμ_", min_size=1, max_size=3)
leaves = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(2**63), 2**63 - 1),
    st.floats(allow_nan=False),
    st.text(st.characters(codec="utf-8", exclude_characters="\0")),
    arrays.arrays(
        st.sampled_from(["f8", "i8"]), arrays.array_shapes(min_dims=0, min_side=0, max_side=3)
    ),
)
records = st.recursive(
    leaves, lambda inner: st.lists(inner) | st.dictionaries(names, inner), max_leaves=8
)


def write_members(file, record):
    Updater(file).update(file, record)


def assert_same(found, expected):
    assert type(found) is type(expected)
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        for name in expected:
            assert_same(found[name], expected[name])
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(found, expected, strict=True)


@pytest.fixture
def file(tmp_path):
    with h5py.File(tmp_path / "stranger.h5", "w") as file:
        yield file


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.dictionaries(st.sampled_from("abμ"), records), min_size=1, max_size=3))
def test_any_record_comes_back_whatever_it_replaces(versions):
    with h5py.File(io.BytesIO(), "w") as file:
        for record in versions:
            write_members(file, record)
            survey(file)
            assert_same(read_members(file), record)
        assert "kept" not in file


def test_text_that_hdf5_cannot_hold_is_still_saved(file):
    write_members(file, {"title": "a\0b\udcff"})
    assert read_members(file) == {"title": "a?b?"}


def claim_all(group):
    list_fields(group, list(group))
    if "a" in group:
        claim_all(group["a"])


def virtual(file):
    layout = h5py.VirtualLayout((3,), "f8")
    layout[:] = h5py.VirtualSource("other.h5", "x", shape=(3,))
    file.create_virtual_dataset("x", layout)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: f.update(x=h5py.ExternalLink("other.h5", "/")), "never followed"),
        (lambda f: f.update(x=h5py.SoftLink("/x")), "never followed"),
        (lambda f: f.create_group("a").update(back=f["/"]), "never followed"),
        (lambda f: f.create_dataset("x", (3,), "f8", external=[("raw", 0, 24)]), "another file"),
        (virtual, "another file"),
        (lambda f: f.create_dataset("x", (10**6, 10**6), "f8", chunks=(9, 9)), "limit"),
        (lambda f: f.create_dataset("x", (1,), "f8", maxshape=(None,), chunks=(2**28,)), "limit"),
        (lambda f: [f.create_dataset(str(k), (10**7,), "f8") for k in range(9)], "unpack"),
        (lambda f: f.create_dataset("x", data=np.ones(9), compression="lzf"), "plug-in"),
        (lambda f: f.create_dataset("x", data=np.void(b"pickle")), "not an array of numbers"),
        (lambda f: f.update(x=np.dtype("f8")), "not an array of numbers"),
        (lambda f: f.create_group("a/" * 50), "levels"),
    ],
)
def test_the_survey_refuses(file, spoil, message):
    spoil(file)
    survey(file)  # while it is the user's, it is not looked at
    claim_all(file)
    with pytest.raises(InputError, match=message):
        survey(file)


def test_an_opaque_attribute_is_refused(file):
    file.attrs["x"] = np.void(b"pickle")
    list_fields(file, ["@x"])
    with pytest.raises(InputError, match="neither numbers nor text"):
        read_members(file)
