"""Where outputs go, and that they arrive whole or not at all."""

import bz2
import gzip
import io
import lzma
import os

import pytest

import symssc
from symssc._files.output import OutputFile


@pytest.mark.parametrize(
    ("name", "unpack"),
    [("a", bytes), ("a.gz", gzip.decompress), ("a.bz2", bz2.decompress), ("a.XZ", lzma.decompress)],
)
def test_the_suffix_says_how_to_compress(tmp_path, name, unpack):
    path = tmp_path / name
    with OutputFile(path) as file:
        os.write(file.fileno(), b"1 0\n")
        file.write("0\n")
        assert not path.exists()
        file.commit()
    with OutputFile(path) as file:
        file.write("abandoned")
    assert (os.listdir(tmp_path), unpack(path.read_bytes())) == ([name], b"1 0\n0\n")


@pytest.mark.parametrize("stream", [io.StringIO, io.BytesIO])
def test_an_open_file_gets_all_or_nothing(stream):
    target = stream()
    with OutputFile(target) as file:
        file.write("0\n")
        file.flush()
        assert not target.getvalue()
        file.commit()
    assert target.getvalue() in ("0\n", b"0\n")
    target.close()
    with pytest.raises(symssc.OptionError, match="not open for writing"):
        OutputFile(target)
