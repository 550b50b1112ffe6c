import csv
import dataclasses
import json
import resource
import shutil
from pathlib import Path

import pytest
from gnuradio import nupga
from gnuradio.nupga._simulation.results_file import save_results
from gnuradio.nupga._simulation.tables import save_csv

# Written by release 1.0.0. Never write it anew: users hold such files.
SAMPLE = Path(__file__).with_name("results-v1.json")
SETTINGS = {"list_size": 4, "seed": 7, "errors": 20, "max_frames": 60000}


@pytest.fixture
def stored():
    return nupga.load_results(SAMPLE)


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path))


def test_the_released_file_is_read_and_written_as_it_was(stored, tmp_path):
    assert (stored.code.length, stored.code.payload, stored.code.crc) == (24, 8, "crc6")
    assert (stored.list_size, stored.adaptive, stored.seed) == (4, False, 7)
    assert [point.ebn0_db for point in stored.points] == [-1.5, 7, 12]
    save_results(stored, tmp_path / "again.json")
    again, sample = (json.loads(path.read_text()) for path in (tmp_path / "again.json", SAMPLE))
    assert again | {"nupga_version": "1.0.0"} == sample


def test_the_released_counts_come_out_again(stored):
    """Other chunk sizes, seeds or noise would spoil continued runs. Close decisions may change."""
    again = nupga.simulate(stored.code, [-1.5, 7, 12], **SETTINGS).points
    for point, released in zip(again, stored.points, strict=True):
        assert point.frames == released.frames
        # Other noise would move the first point by about 30 frames.
        assert abs(point.frame_errors - released.frame_errors) <= 1
        assert abs(point.undetected_errors - released.undetected_errors) <= 1
        assert abs(point.bit_errors - released.bit_errors) <= stored.code.payload


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_reads_the_same(stored, copy, encoding):
    copy.write_text(SAMPLE.read_text(), encoding, newline="\r\n")
    assert nupga.load_results(copy) == stored


def test_a_legacy_code_page_is_not_guessed(copy):
    copy.write_text(SAMPLE.read_text().replace("L=4", "Größe"), "cp1252")
    with pytest.raises(ValueError, match="save it as UTF-8"):
        nupga.load_results(copy)


def test_numbers_and_order_may_be_rewritten(stored, copy):
    document = json.loads(SAMPLE.read_text())
    document["points"].reverse()
    document["points"][0] |= {"ebn0_db": 12, "frames": 6e4, "fer": "ignored"}
    copy.write_text(json.dumps(document, sort_keys=True))
    assert nupga.load_results(copy) == stored


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', '"version" is 4.*update'),
        ("nupga-results", "other", '"format"'),
        ('"seed": 7', '"sead": 7', '"seed" is missing'),
        ('"adaptive": false', '"adaptive": "no"', '"adaptive" is .no.'),
        ('"frames": 60000', '"frames": -1', r'"points"\[\d\]: "frames" is -1'),
        ('"frame_errors": 0', '"frame_errors": 60001', '"frame_errors" is 60001'),
        ('"bit_errors": 0', '"bit_errors": 3', '"bit_errors" is 3'),
        ('"ebn0_db": 12.0', '"ebn0_db": NaN', '"ebn0_db" is nan'),
        ('"ebn0_db": 12.0', '"ebn0_db": 7', "7 comes twice"),
        ('"points": [', '"points": [3,', '"frames" is missing'),
        ('"mother_length": 32', '"mother_length": 31', '"code".*mother_length'),
        ("\n}", "", "not complete JSON"),
        pytest.param("{", "[" * 100000, "not complete JSON", id="deep"),
    ],
)
def test_a_damaged_file_is_named_and_left_alone(stored, copy, old, new, message):
    damaged = SAMPLE.read_text().replace(old, new, 1)
    copy.write_text(damaged)
    with pytest.raises(ValueError, match=f"{copy.name}.*{message}"):
        nupga.simulate(stored.code, 1, output=copy, **SETTINGS)
    assert copy.read_text() == damaged


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"list_size": 1}, r"decoder L=4 \(not SC\)"),
        ({"adaptive": True}, r"decoder L=4 \(not adaptive L=4\)"),
        ({"seed": 1}, r"seed 7 \(not 1\)"),
        ({"code": nupga.design(25, 8, crc="crc6")}, r"length 24 \(not 25\), code fingerprint"),
        ({"code": nupga.design(24, 8, crc="crc6", systematic=True)}, "with code fingerprint"),
    ],
)
def test_another_simulation_is_not_mixed_in(stored, copy, change, message):
    with pytest.raises(ValueError, match=message):
        nupga.simulate(ebn0_db=1, output=copy, **{"code": stored.code} | SETTINGS | change)
    assert copy.read_bytes() == SAMPLE.read_bytes()
    assert list(copy.parent.iterdir()) == [copy]


def test_a_file_has_one_writer(stored, copy):
    def second_run(_):
        nupga.simulate(stored.code, 2, output=copy, **SETTINGS)

    with pytest.raises(ValueError, match="another simulation is writing"):
        nupga.simulate(stored.code, 1, output=copy, on_point=second_run, **SETTINGS)


def test_an_empty_file_is_a_new_one(stored, copy):
    copy.write_text("")
    assert nupga.simulate(stored.code, 1, output=copy, **SETTINGS) == nupga.load_results(copy)


@pytest.mark.parametrize("name", ["missing/run.json", ".", f"{SAMPLE.name}/run.json"])
def test_an_unwritable_path_is_reported_before_any_work(stored, copy, name):
    with pytest.raises(OSError, match="cannot write there"):
        nupga.simulate(stored.code, 1, output=copy.parent / name, on_point=pytest.fail)


def test_a_disk_that_fills_up_leaves_the_last_good_file(stored, copy):
    limits, last_good = resource.getrlimit(resource.RLIMIT_FSIZE), []

    def fill_up(_):
        last_good.append(copy.read_bytes())
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))

    try:
        with pytest.raises(OSError, match=copy.name):
            nupga.simulate(stored.code, 1, output=copy, on_point=fill_up, **SETTINGS)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [copy.read_bytes()] == last_good
    assert list(copy.parent.iterdir()) == [copy]


def exported(results, path):
    save_csv([results], path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_columns(stored, tmp_path):
    rows = exported(stored, tmp_path / "run.csv")
    assert ",".join(rows[0]) == (
        "label,length,payload,crc,list_size,adaptive,seed,ebn0_db,frames,frame_errors,bit_errors,"
        "undetected_errors,ber,fer,fer_low,fer_high,seconds"
    )
    assert [float(row["fer"]) for row in rows] == pytest.approx(
        [p.fer for p in stored.points], 1e-5
    )


@pytest.mark.parametrize(
    "label", ["=A1", " +x", "-2 dB", "@home", "\tx", "1/2", "007", "1e5", "(320)", "Mar 5", "TRUE"]
)
def test_a_label_that_a_spreadsheet_would_convert_is_marked_as_text(stored, tmp_path, label):
    rows = exported(dataclasses.replace(stored, label=label), tmp_path / "run.csv")
    assert rows[0]["label"] == f"'{label}"


@pytest.mark.parametrize("label", ["(24,8) crc6, L=4", 'say "a,b"\n=c', "5G NR", "Größe"])
def test_other_labels_are_unchanged(stored, tmp_path, label):
    rows = exported(dataclasses.replace(stored, label=label), tmp_path / "run.csv")
    assert rows[0]["label"] == label


def uniform(sent, esn0_db, rng):
    # NumPy keeps the stream of its bit generators, but not that of its distributions.
    words = rng.bit_generator.random_raw(sent.shape)
    return (2 * sent - 1) * (words % 4096 / 512 + esn0_db - 1.5)


@pytest.mark.parametrize(
    ("name", "own"),
    [
        ("results-v3-harq.json", {}),
        ("results-v3-own.json", {"link": nupga.Link(channel=uniform)}),
    ],
)
def test_files_of_version_3_open_and_resume(name, own, tmp_path):
    sample = SAMPLE.with_name(name)
    stored = nupga.load_results(sample)
    assert json.loads(sample.read_text())["version"] == 3
    code, [point] = list(stored.rounds) or stored.code, stored.points
    settings = {"link": stored.link, "list_size": 1, "errors": 10**6} | own
    again = nupga.simulate(code, point.ebn0_db, max_frames=point.frames, **settings).points[0]
    # Other noise would move it by about 100 frames. Close decisions may change.
    assert again.frame_errors == pytest.approx(point.frame_errors, abs=25)
    assert again.sent_bits == pytest.approx(point.sent_bits, rel=1e-3)
    copy = shutil.copy(sample, tmp_path)
    more = nupga.simulate(code, point.ebn0_db, max_frames=point.frames + 1, output=copy, **settings)
    assert more.points[0].frame_errors - point.frame_errors in (0, 1)
    assert exported(more, tmp_path / "a.csv")[0]["frames"] == str(point.frames + 1)


def test_results_that_an_earlier_release_wrote_to_a_csv_name_still_resume(stored, copy):
    with pytest.raises(ValueError, match=r"written as JSON: use .*r\.json, and --csv"):
        nupga.simulate(stored.code, 1, output=copy.with_name("r.csv"), **SETTINGS)
    with pytest.warns(UserWarning, match="written as JSON"):
        nupga.simulate(stored.code, 7, output=copy.rename(copy.with_name("r.csv")), **SETTINGS)
