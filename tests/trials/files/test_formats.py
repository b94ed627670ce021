import bz2
import gzip
import json
import lzma
import os
import pickle
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from decisionbook import InputError, describe, read_trials
from decisionbook.trials.files import formats, source
from decisionbook.trials.files.isolation import call_apart

CASES = Path(__file__).parents[1] / "cases"


def vectors(table):
    return {name: column.to_numpy() for name, column in table.items()}


def halves(table):
    return table[: len(table) // 2], table[len(table) // 2 :]


def cell_array(items):
    return np.fromiter(items, object)


def structs(records):
    return np.array([tuple(each.values()) for each in records], [(k, object) for k in records[0]])


def mat(variables):
    return lambda table, path: savemat(path, variables(table), appendmat=False, do_compression=True)


def write_npz(table, path):
    with path.open("wb") as stream:
        np.savez_compressed(stream, **vectors(table), subjects=["a", "b"])


def write_npy(table, path):
    with path.open("wb") as stream:
        np.save(stream, table.to_records(index=False))


def write_zip(table, path):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.writestr("trials.csv", table.to_csv(index=False))


def write_parquet(table, path):
    pytest.importorskip("pyarrow")
    table.astype({"rt": "float32", "choice": "category"}).assign(
        gaze=[[1, 2]] * len(table), who="a"
    ).to_parquet(path)


def write_r(function):
    def write(table, path):
        rdata = pytest.importorskip("rdata")
        table = table.assign(choice=pd.Categorical(np.where(table["choice"], "right", "left")))
        getattr(rdata, function)(path, table if function == "write_rds" else {"d": table})

    return write


def write_nwb(table, path):
    with pytest.importorskip("h5py").File(path, "w") as file:
        file.attrs["nwb_version"] = "2.7.0"
        file["acquisition/response"] = np.zeros(5000)
        trials = file.create_group("intervals/trials")
        trials.update(vectors(table) | {"tags": np.zeros(7), "tags_index": np.arange(len(table))})


def write_matlab_73(blocks):
    """As MATLAB lays it out: a struct is a group, and a struct array's fields are references."""

    def write(table, path):
        h5py = pytest.importorskip("h5py")
        pytest.importorskip("pymatreader")

        def put(group, name, column):
            stored = group.create_dataset(name, data=column.to_numpy(float)[None])
            stored.attrs["MATLAB_class"] = np.bytes_("double")
            return stored.ref

        with h5py.File(path, "w", userblock_size=512) as file:
            data, kept = file.create_group("data"), file.create_group("#refs#")
            data.attrs["MATLAB_class"] = np.bytes_("struct")
            for name in table:
                if blocks:
                    parts = [
                        [put(kept, f"{name}{n}", half[name])]
                        for n, half in enumerate(halves(table))
                    ]
                    data.create_dataset(name, data=parts, dtype=h5py.ref_dtype)
                else:
                    put(data, name, table[name])
        with path.open("r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")

    return write


def packed(module):
    return lambda table, path: path.write_bytes(module.compress(table.to_csv().encode()))


def as_json(tree):
    return lambda table, path: path.write_text(json.dumps(tree(table)))


WRITERS = {
    "gzip": packed(gzip),
    "bzip2": packed(bz2),
    "xz": packed(lzma),
    "zip": write_zip,
    "npz": write_npz,
    "npy": write_npy,
    "parquet": write_parquet,
    "rda": write_r("write_rda"),
    "rds": write_r("write_rds"),
    "nwb": write_nwb,
    "v7.3": write_matlab_73(False),
    "v7.3 struct array": write_matlab_73(True),
    "struct a subject": mat(
        lambda t: {"d": structs([{"id": "s", **vectors(h)} for h in halves(t)])}
    ),
    "struct a trial": mat(
        lambda t: {"d": structs([r | {"gaze": np.arange(9)} for r in t.to_dict("records")])}
    ),
    "cell a subject": mat(lambda t: {"d": cell_array(map(vectors, halves(t)))}),
    "cells of vectors": mat(
        lambda t: {k: cell_array(h[k].to_numpy() for h in halves(t)) for k in t}
    ),
    "json lines": lambda table, path: table.to_json(path, orient="records", lines=True),
    "json columns": lambda table, path: table.to_json(path),
    "json rows": as_json(lambda t: [list(t), *t.to_numpy().tolist()]),
    "json split": lambda table, path: table.to_json(path, orient="split"),
    "json nested": as_json(
        lambda t: [{"subject": 1, "trials": h.to_dict("records")} for h in halves(t)]
    ),
    "R's row names": lambda table, path: table.to_csv(path, sep=" ", index_label=False),
}


@pytest.fixture
def here(monkeypatch):
    """Read in this process, where what a test patches holds."""
    monkeypatch.setattr(formats, "call_apart", lambda function, *arguments: function(*arguments))


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_trials_whatever_its_name(kind, observer, tmp_path):
    WRITERS[kind](observer(24), tmp_path / "trials")
    assert describe(read_trials(tmp_path / "trials")) == describe(read_trials(observer(24)))


@pytest.mark.parametrize(
    "kind", ["gzip", "xz", "zip", "npz", "rda", "nwb", "v7.3", "cell a subject"]
)
def test_the_size_limit_holds_after_unpacking(kind, observer, tmp_path, monkeypatch, here):
    path = tmp_path / "trials"
    WRITERS[kind](pd.concat(2000 * [observer(6)], ignore_index=True), path)
    monkeypatch.setattr(source, "MAX_BYTES", 150_000)
    assert kind == "v7.3" or kind == "nwb" or path.stat().st_size < source.MAX_BYTES
    with pytest.raises(InputError, match="when unpacked"):
        read_trials(path)


@pytest.mark.parametrize("kind", ["gzip", "npz", "parquet", "rda"])
def test_so_does_the_limit_on_cells(kind, observer, tmp_path, monkeypatch, here):
    WRITERS[kind](observer(600), path := tmp_path / "trials")
    monkeypatch.setattr(source, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match="limit is 1,000 cells"):
        read_trials(path)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickles_are_never_opened(tmp_path):
    trap = Trap(tmp_path / "opened")
    np.savez(tmp_path / "a.npz", rt=np.array([trap]))
    (tmp_path / "a.psydat").write_bytes(pickle.dumps(trap))
    (tmp_path / "a.gz").write_bytes(gzip.compress(pickle.dumps(trap)))
    for name in ("a.npz", "a.psydat", "a.gz"):
        with pytest.raises(InputError, match="Python pickle"):
            read_trials(tmp_path / name)
    assert not trap.path.exists()


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"$FL2@(#)", "SPSS"),
        (b"version https://git-lfs", "LFS pointer"),
        (b"<!DOCTYPE html>", "web page"),
        (b"\1\2\3\0\5\6\7\x08", "binary format"),
    ],
)
def test_what_is_not_read_is_named(start, name, tmp_path):
    (tmp_path / "trials.csv").write_bytes(start)
    with pytest.raises(InputError, match=name):
        read_trials(tmp_path / "trials.csv")


def test_a_missing_library_names_the_extra(monkeypatch, here):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"\[formats\] extra"):
        read_trials(CASES / "trials.nwb")


def test_a_reader_that_crashes_gives_an_error_and_the_next_file_is_read():
    with pytest.raises(InputError, match="damaged"):
        call_apart(os._exit, 1)
    assert len(read_trials(CASES / "struct_per_subject.mat")) == 48


def test_one_of_two_tables_is_chosen_with_sheet(observer, tmp_path):
    savemat(tmp_path / "a.mat", {"first": vectors(observer(24)), "second": vectors(observer(30))})
    with pytest.raises(InputError, match="sheet="):
        read_trials(tmp_path / "a.mat")
    assert len(read_trials(tmp_path / "a.mat", sheet="second")) == 30


def test_without_a_header_the_columns_of_matrices_are_numbered(observer, tmp_path):
    savemat(tmp_path / "a.mat", {"d": cell_array(half.to_numpy() for half in halves(observer(24)))})
    read = read_trials(tmp_path / "a.mat", header=False, derive=["coh=c1", "choice=c2", "rt=c3"])
    pd.testing.assert_frame_equal(read, read_trials(observer(24)))


def test_the_ibls_own_arrays(observer, tmp_path):
    lab = observer(24)
    wheel = np.where(lab["choice"], -1.0, 1.0)
    wheel[0] = 0
    arrays = {
        "contrastLeft": -lab["coh"].where(lab["coh"] < 0),
        "contrastRight": lab["coh"].where(lab["coh"] > 0),
        "choice": wheel,
        "feedbackType": np.where(wheel * lab["coh"] < 0, 1, -1),
        "stimOn_times": 5.0 * lab.index,
        "response_times": 5.0 * lab.index + lab["rt"],
    }
    for name, array in arrays.items():
        np.save(tmp_path / f"_ibl_trials.{name}.npy", array)
    read = read_trials(tmp_path, derive="rt=response_times - stimOn_times")
    assert describe(read) == describe(read_trials(lab[1:])) | {"dropped": 1}


def test_a_whole_jspsych_session(observer, tmp_path):
    lab, rows = observer(24), [{"trial_type": "instructions", "rt": 9000, "response": {"age": 3}}]
    for coh, choice, rt in lab.itertuples(index=False):
        rows.append(
            {
                "trial_type": "html-keyboard-response",
                "coherence": abs(coh),
                "rt": None,
                "stimulus": "<p>+</p>",
            }
        )
        rows.append(
            {
                "trial_type": "rdk",
                "coherence": abs(coh),
                "rt": 1000 * rt,
                "choices": ["a", "l"],
                "response": "al"[choice],
                "correct": (coh > 0) == choice,
            }
        )
    (tmp_path / "a.json").write_text(json.dumps([row | {"time_elapsed": 1} for row in rows]))
    read = read_trials(tmp_path / "a.json")
    assert describe(read) == describe(read_trials(lab)) | {"dropped": 25}
    assert len(read) == 24


def test_stray_quotes_swallow_no_rows(observer, tmp_path):
    lines = observer(24).assign(remark="x").to_csv(index=False).splitlines()
    lines[3], lines[9] = lines[3][:-1] + '"tired', lines[9][:-1] + 'rested"'
    (tmp_path / "a.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match="row 4: a stray quotation mark"):
        read_trials(tmp_path / "a.csv")
    observer(24).assign(remark="two\nlines").to_csv(tmp_path / "a.csv")
    assert len(read_trials(tmp_path / "a.csv")) == 24


def gives_a_table_or_one_line(path, data, **options):
    path.write_bytes(data)
    try:
        table = read_trials(path, **options)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert table["coherence"].between(-1, 1).all()
        json.dumps(describe(table), allow_nan=False)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "trials"


SAMPLES = sorted(path for path in CASES.iterdir() if path.name != "expected.json")
WORDS = [
    "coh",
    "rt",
    "choice",
    "correct",
    "stim",
    "subject",
    "file",
    "left",
    "0",
    "1",
    "-1",
    "0.5",
    "999",
    "1e999",
    "nan",
    "",
    '"',
    "#",
    "[]",
    "50%",
    "é",
]


@settings(max_examples=100)
@given(
    st.sampled_from(
        [
            b"",
            b"PK\x03\x04",
            b"\x1f\x8b",
            b"[{",
            b"\xff\xfe",
            b"PAR1\x15",
            b"RDX3\n",
            b"\x93NUMPY",
            b"coh,correct\n",
        ]
    ),
    st.binary(max_size=60),
    st.booleans(),
)
def test_any_bytes_give_a_table_or_an_input_error(scratch, start, rest, header):
    gives_a_table_or_one_line(scratch, start + rest, header=header)


@settings(max_examples=100)
@given(st.sampled_from(SAMPLES), st.integers(0, 1000), st.binary(max_size=4), st.integers(0, 30))
def test_so_do_damaged_files(scratch, sample, place, junk, cut):
    data = sample.read_bytes()
    at = place * len(data) // 1000
    gives_a_table_or_one_line(scratch, data[:at] + junk + data[at + cut :])


@settings(max_examples=100)
@given(
    st.lists(st.sampled_from(WORDS[1:7]), max_size=3),
    st.lists(st.lists(st.sampled_from(WORDS[7:]), min_size=1, max_size=4), min_size=1, max_size=4),
    st.booleans(),
)
def test_so_do_tables_of_nonsense(scratch, names, rows, trust):
    names = ["coh", "choice", *names]
    text = "\n".join(",".join((row * 5)[: len(names)]) for row in [names, *rows])
    gives_a_table_or_one_line(scratch, text.encode(), trust=trust)
