"""nupga transmit and nupga receive, on recordings of their own and of other programs."""

import bz2
import gzip
import io
import json
import lzma
import struct
import subprocess
import sys
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._recordings import open_recording
from gnuradio.nupga._recordings.names import sample_rate_in
from scipy.io import wavfile

from modem.channel import Channel

DATA = np.random.default_rng(0).bytes(250)
AIR = Path(__file__).parents[3] / "shared" / "air"


@pytest.fixture
def nupga(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with the file "sent", and returns its status and what it said."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sent").write_bytes(DATA)
    return lambda command: (main(command.split()), "".join(capsys.readouterr()))


@pytest.fixture(scope="module")
def air():
    """The payload of two noisy bursts at 48000 / 7000 samples a symbol, and their I and Q."""
    channel = Channel(48 / 7)
    for _ in range(2):
        channel.add_burst(30, 1 / 2)
    parts = channel.take(3).view(np.float32).reshape(-1, 2)
    return b"".join(sent.payload for sent in channel.sent), parts / abs(parts).max() * 0.99


def quantized(parts, dtype):
    dtype = np.dtype(dtype)
    scale = 2.0 ** (8 * dtype.itemsize - 1)
    return (parts if dtype.kind == "f" else (parts + (dtype.kind == "u")) * scale).astype(dtype)


def meta(datatype="cf32_le", captures=(), **fields):
    fields = {f"core:{key}": value for key, value in fields.items()}
    fields = {"core:datatype": datatype, "core:sample_rate": 48000, **fields}
    return json.dumps({"global": fields, "captures": list(captures), "annotations": []})


def wav(parts):
    wavfile.write(file := io.BytesIO(), 48000, parts)
    return file.getvalue()


def archive(files):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as tar:
        for name, data in files.items():
            member = tarfile.TarInfo(f"folder/{name}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as folder:
        for name, data in files.items():
            folder.writestr(f"folder/{name}", data)
    return file.getvalue()


def sound(parts, container, coding):
    soundfile.write(file := io.BytesIO(), parts, 48000, coding, format=container)
    return file.getvalue()


def stating(size, whole):
    """Return a WAV file with a header of 44 bytes as if it had `size` bytes of samples."""
    return (
        b"RIFF%b%b%b" % (struct.pack("<I", size + 36), whole[8:40], struct.pack("<I", size))
        + (whole[44:])
    )


def foreign_recordings(parts):
    """Return the files of each recording, the one to name first."""
    short, text = quantized(parts, "<i2").tobytes(), meta("ci16_le")
    plain = wav(quantized(parts, "<i2"))
    start, fmt = b"\xff\xff\xff\xffWAVE", plain[12:36]
    extensible = b"fmt (\0\0\0\xfe\xff" + fmt[10:] + struct.pack("<HHIH14x", 22, 16, 3, 1)
    ds64 = struct.pack("<4sI3QI", b"ds64", 28, 0, len(short), 0, 0)
    framed = meta("ci16_le", [{"core:header_bytes": 3}], dataset="x.bin", trailing_bytes=1)
    both, half = {"a.sigmf-data": short, "a.sigmf-meta": text.encode()}, len(short) // 8 * 4
    starts = [{"core:sample_start": start, "core:header_bytes": 2} for start in (0, 5, 10**9)]
    kiwi = b"".join(
        b"kiwi\n\0\0\0%bdata%b%b" % (bytes(10), struct.pack("<I", len(piece)), piece)
        for piece in (short[first : first + 2048] for first in range(0, len(short), 2048))
    )
    padded = wav(quantized(parts, "<i4") >> 8)
    return {
        "cf32": {"a.CFILE": parts.tobytes()},
        "cs16": {"a.cs16": short},
        "cs8": {"a.cs8": quantized(parts, "i1").tobytes()},
        "cu8": {"a.cu8": quantized(parts, "u1").tobytes()},
        **{f"WAV {t}": {"a.wav": wav(quantized(parts, t))} for t in ("u1", "i2", "i4", "f4", "f8")},
        "WAV by its content": {"a.iq": plain},
        "WAV with notes": {"a.wav": plain[:36] + b"auxi\3\0\0\0abc\0" + plain[36:] + b"LIST\1"},
        "WAV never closed": {"a.wav": plain[:40] + bytes(4) + short},
        "WAV extensible": {"a.wav": b"RIFF" + start + extensible + plain[36:]},
        "RF64": {"a.wav": b"RF64" + start + ds64 + fmt + b"data" + start[:4] + short + b"x"},
        "SigMF": {"a.b.sigmf-data": short, "a.b.sigmf-meta": text.encode("utf-8-sig")},
        "SigMF big-endian": {
            "a.sigmf-meta": meta("cf64_be").encode("utf-16"),
            "a.sigmf-data": parts.astype(">f8").tobytes(),
        },
        "SigMF framed": {
            "a.sigmf-meta": framed.encode().replace(b"{", b'{"by": "Zo\xeb", ', 1),
            "x.bin": b"abc" + short + b"d",
        },
        "SigMF without a byte order": both | {"a.sigmf-meta": meta("ci16").encode()},
        "SigMF in real channels": both | {"a.sigmf-meta": meta("ri16_le", num_channels=2).encode()},
        "SigMF with headers, and a capture past the end": {
            "a.sigmf-meta": meta("ci16_le", starts).encode(),
            "a.sigmf-data": b"ab" + short[:20] + b"cd" + short[20:],
        },
        "archive": {"a.sigmf": archive(both)},
        "archive gz": {"a.sigmf.gz": gzip.compress(archive(both), 1)},
        "archive xz": {"a.sigmf.xz": lzma.compress(archive(both), preset=0)},
        "archive zip": {"a.sigmf.zip": zipped(both | {"._a.sigmf-meta": b"macOS"})},
        "WAV in a zip": {"a.zip": zipped({"a.wav": plain})},
        "WAV bz2": {"a.wav.bz2": bz2.compress(plain)},
        "WAV stale": {"a.wav": stating(half, plain)},
        "WAV from arecord": {"a.wav": stating(2**31, plain)},
        "WAV from sox": {"a.wav": stating(0x7FFFEFFC, plain)},
        "WAV twice": {
            "a.wav": stating(half, plain)[: 44 + half] + stating(0, plain)[:44] + short[half:]
        },
        "WAV from KiwiSDR": {"a.wav": plain[:36] + kiwi},
        "WAV with a chunk of its own": {
            "a.wav": b"RIFF" + start + plain[12:] + b"mine\4\0\0\0abcd"
        },
        "WAV of 24 bits in 32": {"a.wav": padded[:34] + b"\x18" + padded[35:]},
        **{
            f"{container} of 24 bits": {f"a.{container}": sound(parts, container, "PCM_24")}
            for container in ("wav", "wavex", "rf64", "w64", "flac", "aiff", "caf")
        },
        "WAV in mu-law": {"a.wav": sound(parts / 4, "wav", "ULAW")},
        "Gqrx": {"gqrx_20260101_120000_433920000_48000_fc.raw": parts.tobytes()},
        "rtl_433": {"g001_433.92M_48k.cu8.gz": gzip.compress(quantized(parts, "u1").tobytes(), 1)},
        "URH 8": {
            "HackRF-20260101_120000-433_92MHz-48KSps.complex16s": quantized(parts, "i1").tobytes()
        },
        "URH 16": {"a-48KSps-1MHz.complex32u": quantized(parts, "<u2").tobytes()},
        "SatDump": {"2026-01-01_12-00-00_48000SPS_433920000Hz.s16": short},
    }


def saved(files, folder):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return next(iter(files))


@pytest.mark.filterwarnings("ignore:a.wav states")
@pytest.mark.parametrize("kind", foreign_recordings(np.zeros((1, 2), np.float32)))
def test_another_program_s_recording_is_read(kind, air, nupga, tmp_path):
    name = saved(foreign_recordings(air[1])[kind], tmp_path)
    with open_recording(name) as recording:
        samples = np.concatenate(list(recording.pieces()))
    scale, error = (4, 0.04) if "mu-law" in kind else (1, 1e-6 if "24 bits" in kind else 0.01)
    assert abs(scale * samples.view(np.float32) - air[1].ravel()).max() < error
    rate = "--sample-rate 48k" if kind.startswith("c") else ""
    status, said = nupga(f"receive {name} {rate} --symbol-rate 7000 --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (0, air[0])
    assert [line.split()[1:3] for line in said.splitlines()[1:3]] == [["30", "0.500"]] * 2
    assert ("from the file's name" in said) == ("48" in name)


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        ("gqrx_20260101_120000_433920000_250000_fc.raw", 250e3),
        ("g001_433.92M_250k.cu8", 250e3),
        ("g001_2Msps.cu8", 2e6),
        ("250k/a_1024k.cu8", 1024e3),
        ("7.1M_2,4M.cs8", 2.4e6),
        ("rtlsdr_868.950M_1M6_samples2.cu8", 1.6e6),
        ("RTL-SDR-20260101_120000-433_92MHz-2_4MSps-1MHz.complex16s", 2.4e6),
        *(
            (name, None)
            for name in ("a_433.92M.cu8", "a_144M_433M.cu8", "1k_2k_3k.cu8", "fsk2k.cu8")
        ),
        *(
            (name, None)
            for name in ("a_100kHz.cu8", "a_0k.cu8", "1Msps_to_2Msps.cu8", "a_4sps.cf32")
        ),
    ],
)
def test_a_name_tells_the_sample_rate_unless_it_is_in_doubt(name, rate):
    assert sample_rate_in(name) == rate


def test_a_wav_file_whose_size_has_wrapped_is_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("gnuradio.nupga._recordings.wav._SIZE_WRAPS_AT", 4096)
    parts = np.random.default_rng(0).integers(-30000, 30000, (2100, 2), np.int16)
    (tmp_path / "a.wav").write_bytes(stating(8400 % 4096, wav(parts)) + b"LIST\4\0\0\0INFO")
    with open_recording(str(tmp_path / "a.wav")) as recording, pytest.warns(match="has more"):
        samples = np.concatenate(list(recording.pieces()))
    assert np.array_equal(samples.view(np.float32) * 2**15, parts.ravel())


@pytest.mark.skipif(not AIR.exists(), reason="needs the real recordings in ../shared/air")
@pytest.mark.parametrize(
    ("name", "length", "rate"),
    [
        ("kiwi_2017_77500_iq.wav", 351_744, 12001),
        ("kiwi_2020_77500_iq.wav", 356_352, 12001),
        ("rtlsdr_868.950M_1M6_samples2.cu8", 2**20, 1.6e6),
    ],
)
def test_a_real_recording_is_read_whole(name, length, rate):
    with open_recording(str(AIR / name)) as recording:
        assert sum(map(len, recording.pieces())) == length
        assert (recording.rates.sample_rate or recording.guessed_sample_rate) == rate


@pytest.mark.parametrize("suffix", ["sigmf-meta", "wav", "cf32", "cs16", "cs8", "cu8"])
def test_a_file_goes_there_and_back(suffix, nupga, tmp_path):
    rates = "--sample-rate 44.1k --symbol-rate 4800 --roll-off 0.5"
    assert nupga(f"transmit sent a.{suffix} --packet-size 100 --rate 2/3 --gap 9 {rates}")[0] == 0
    status, said = nupga(f"receive a.{suffix} --output got {rates * (suffix != 'sigmf-meta')}")
    assert (status, (tmp_path / "got").read_bytes()) == (0, DATA)
    assert said.endswith("3 packets received, 0 failed\n")
    if suffix == "wav":
        rate, parts = wavfile.read("a.wav")
        assert (rate, parts.shape[1], parts.max() > 25_000) == (44100, 2, True)


def test_the_commands_work_in_a_pipe():
    command = f"{sys.executable} -m gnuradio.nupga"
    pipe = f"{command} transmit - - --format cu8 | {command} receive - --format cu8 --output -"
    assert subprocess.run(pipe, shell=True, input=DATA, capture_output=True).stdout == DATA


def test_a_recording_is_not_held_in_memory(nupga, tmp_path):
    tracemalloc.start()
    nupga("transmit sent a.cf32 --samples-per-symbol 2000")
    status, _ = nupga("receive a.cf32 --samples-per-symbol 2000")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert status == 0
    assert peak < (tmp_path / "a.cf32").stat().st_size / 3


@pytest.mark.parametrize(
    ("name", "cut"), [("a.wav", 8000), ("a.sigmf-data", 16000), ("a.cs16", 8001)]
)
def test_a_cut_file_gives_what_it_has_and_the_cause(name, cut, nupga, tmp_path):
    nupga(f"transmit sent {name} --packet-size 200 --sample-rate 8000")
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-cut])
    status, said = nupga(f"receive {name} --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (1, DATA[:200])
    assert "failed: cut_off" in said
    assert f"{name} is cut" in said


@pytest.mark.parametrize(
    ("command", "files", "cause"),
    [
        ("receive a.bin", {"a.bin": bytes(80)}, "give --format"),
        ("receive a.cu8", {"a.cu8": b""}, "has no burst at 4 samples a symbol"),
        ("receive a.cu8 --symbol-rate 1k", {"a.cu8": b""}, "give --sample-rate"),
        ("receive a.cu8 --output a.cu8", {"a.cu8": b""}, "would be overwritten"),
        ("receive a.wav", {"a.wav": wav(np.zeros(9, np.int16))}, "1 channel"),
        ("receive a.wav", {"a.wav": bytes(99)}, "does not start as a WAV"),
        ("receive a.sigmf-data", {"a.sigmf-data": b""}, "a.sigmf-meta: No such file"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta().encode()[:-1]}, "cut, or no JSON"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta("rf32_le").encode()}, "use complex"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta(num_channels=2).encode()}, "one channel"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta(dataset="../x").encode()}, "same folder"),
        ("receive a.zip", {"a.zip": zipped({"a.cu8": b"", "b.cu8": b""})}, "unpack it"),
        ("receive a.cu8.gz", {"a.cu8.gz": gzip.compress(bytes(99))[:-9]}, "cut or damaged"),
        ("receive a.cu8 --max-carrier-offset 5k", {"a.cu8": b""}, "0 to 1.5 cycles a symbol"),
        ("receive a.cu8 --frequency-offset 1k", {"a.cu8": b""}, "give --sample-rate"),
        ("receive a.cu8 --frequency-offset 433M --sample-rate 1M", {"a.cu8": b""}, "500000 Hz"),
        ("transmit sent a.cu8 --packet-format 2 --rounds 1e9", {}, "1 to 1000"),
        ("transmit sent a.cu8 --gap 1000000000000", {}, "0 to 100000000"),
        ("transmit empty a.cu8", {"empty": b""}, "is empty"),
        ("transmit sent a.wav", {}, "needs a whole --sample-rate"),
        ("transmit sent a.cu8 --sample-rate 8k --symbol-rate 5k", {}, "half the sample rate"),
        ("transmit sent a.cu8 --packet-size 2045", {}, "1 to 2044"),
        ("transmit sent sent --format cu8", {}, "would be overwritten"),
    ],
)
def test_a_mistake_is_explained(command, files, cause, nupga, tmp_path):
    saved({"sent": DATA, **files}, tmp_path)
    status, said = nupga(command)
    assert (status, said.count("\n")) == (1, 1)
    assert cause in said


@pytest.mark.filterwarnings("ignore:.* states")
def test_damaged_recordings_are_read_or_refused_by_name(tmp_path):
    random = np.random.default_rng(0)
    words = [b"null", b"-1", b"1e999", b"[]", b"{}", b'""', b"true", b"9" * 30, b"\xff" * 4, b"\0"]
    recordings = list(foreign_recordings(np.zeros((20, 2), np.float32)).values())
    outcomes = {"read": 0, "refused": 0}
    for _ in range(1500):
        files = dict(recordings[random.integers(4, len(recordings))])
        victim = random.choice(list(files))
        data = bytearray(files[victim][:2600])
        for _ in range(random.integers(1, 4)):
            values = [index + 2 for index in range(len(data)) if data[index : index + 2] == b": "]
            if values and random.random() < 0.6:
                first = random.choice(values)
                data[first:first] = words[random.integers(len(words))] + b', "old": '
            else:
                first = random.integers(len(data) + 1)
                patch = words[random.integers(len(words))] if first % 2 else random.bytes(1)
                data[first : first + (len(patch) if first % 7 else len(data))] = patch
        name = saved(files | {victim: data}, tmp_path)
        try:
            with open_recording(str(tmp_path / name)) as recording:
                assert sum(map(len, recording.pieces())) < 3000
            outcomes["read"] += 1
        except (ValueError, OSError) as error:
            assert str(tmp_path) in str(error)
            outcomes["refused"] += 1
    assert min(outcomes.values()) > 150


def test_a_packet_counts_once_however_many_rounds_it_takes(nupga, tmp_path, monkeypatch):
    monkeypatch.setattr("secrets.randbelow", lambda limit: limit - 1)
    options = "--packet-format 2 --modulation qpsk --rounds 3 --rate 7/8 --packet-size 125"
    assert nupga(f"transmit sent air.cf32 {options}")[0] == 0
    parts = np.fromfile("air.cf32", np.float32)
    parts += np.random.default_rng(0).normal(0, 0.45, len(parts))
    parts.tofile("air.cf32")
    status, said = nupga("receive air.cf32 --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (0, DATA)
    assert said.count("bad_crc (qpsk, round 0)") == said.count("already received") == 2
    assert "2 packets received, 0 failed" in said

    parts[: len(parts) * 2 // 3].tofile("air.cf32")
    status, said = nupga("receive air.cf32 --output got")
    assert status == 1
    assert "1 packet received, 1 failed" in said


def test_rounds_need_format_2(nupga):
    status, said = nupga("transmit sent air.cf32 --rounds 2")
    assert status == 1
    assert "needs --packet-format 2" in said
