import numpy as np
import pytest
from gnuradio.nupga._code.position_files import read_positions


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "list.txt").write_bytes(text.encode(encoding))
        return read_positions(tmp_path / "list.txt")

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "7\n11\n13\n1023\n",
        "7\r\n11\r\n\r\n13\r\n1023",
        "7,11,13,1023",
        "7, 11, 13,\n1023,\n",
        "7;11;13;1023;;",
        "  7\t11 13   1023 ",
        '"7"\n"11"\n"13"\n"1023"\n',
        "[7, 11, 13, 1023]",
        "[   7   11   13\n 1023]",
        "{7, 11, 13, 1023}",
        "array([7, 11, 13, 1023], dtype=int32)",
        "[np.int64(7), np.int64(11), np.int64(13), np.int64(1023)]",
        "7.000000000000000000e+00\n1.100000000000000000e+01\n1.3e1\n1023.0\n",
        "shortened = [7 11 13 1023];",
        "const int last[4] = {7, 11, 13,\n 1023};",
        '{"positions": [\n7,\n11,\n13,\n1023\n]}',
        "positions: 7 11 13 1023",
        "# 4 of 1024\n7 11 13 % three\n1023 // and 1 more",
        "position\n7\n11\n13\n1023",
        "Shortened positions for N=1024\n7 11 13 1023",
        "Code: (1020, 512), by hand\n7 11 13 1023",
        "Shortened positions for N=1024\nposition\n7\n11\n13\n1023",
        "4\nawgn\n0.707\n7 11 13 1023 \n",
    ],
)
def test_lists_as_people_write_them(read, text):
    assert read(text) == [7, 11, 13, 1023]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert read("Kürzung\r\n15\r\n7\r\n", encoding) == [15, 7]


REFUSED = {
    "no positions": "# nothing\n",
    "line 2 holds '1x'": "7\n1x\n",
    "line 3 holds 'total'": "7\n11\ntotal\n",
    "line 2 is 'about 7'.* title or positions": "position\nabout 7\n11",
    "line 1 holds 'NaN'": "NaN\n11",
    "line 2 holds '#DIV/0!'": "7\n#DIV/0!\n11",
    "line 1 holds '-1'": "-1 7",
    "line 1 holds '7.5'": "7.5",
    "line 1 holds '12-15'": "12-15",
    "line 1 holds '65536'": "65536",
    r"line 1 holds '\.\.\.'": "[0 1 2 ... 8 9]",
    "line 2 holds '1.000'.*thousands": "7\n1.000",
    "line 1 holds '1,023'.*thousands": "1,023",
    "two columns": ",position\n0,7\n1,11\n",
    "line 1 .* title or positions": "positions: 7, 11,\n13, 15, 1023",
    "announces 8 positions and lists 3": "8\nawgn\n0.5\n7 6 5",
    "too long": "1 " * 70_000,
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_could_be_misread_is_refused(read, message):
    with pytest.raises(ValueError, match=rf"list\.txt: .*{message}"):
        read(REFUSED[message])


@pytest.mark.parametrize("dtype", [np.uint16, ">i8", np.float64])
@pytest.mark.parametrize("shape", [(3,), (1, 3), (3, 1)])
def test_numpy_files(dtype, shape, tmp_path):
    np.save(tmp_path / "list.npy", np.array([7, 0, 1023], dtype).reshape(shape))
    assert read_positions(tmp_path / "list.npy") == [7, 0, 1023]


@pytest.mark.parametrize(
    ("array", "message"), [([0.5, 1], "0.5.*argsort"), (np.eye(2), "one row"), ([{}], "objects")]
)
def test_other_numpy_files_are_refused(array, message, tmp_path):
    np.save(tmp_path / "list.npy", array)
    with pytest.raises(ValueError, match=message):
        read_positions(tmp_path / "list.npy")


@pytest.mark.parametrize("start", [b"", b"\xff\xfe", b"\x93NUMPY\x01\0", b"MATLAB 5.0 MAT-file"])
def test_an_error_never_quotes_binary_bytes(start, tmp_path):
    rng = np.random.default_rng(1)
    for _ in range(50):
        (tmp_path / "list.bin").write_bytes(start + rng.bytes(int(rng.integers(40, 400))))
        with pytest.raises(ValueError, match=r"it is (not text|a damaged)"):
            read_positions(tmp_path / "list.bin")
