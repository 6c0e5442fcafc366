import gzip
import os

import pytest

from extremal.errors import InputError
from extremal.formats.output import check_writable, write_output


def test_an_interrupted_result_leaves_the_old_file(tmp_path):
    def chunks():
        yield "new"
        raise KeyboardInterrupt

    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_output(path, chunks())
    assert path.read_text() == "old"
    assert os.listdir(tmp_path) == ["out"]


def test_links_and_modes_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_output(link, ["é", b"!"])
    assert link.is_symlink()
    assert target.read_bytes() == "é!".encode()
    assert target.stat().st_mode & 0o777 == 0o640


def test_gzip(tmp_path):
    write_output(tmp_path / "out.GZ", ["1 ", "2"])
    assert gzip.decompress((tmp_path / "out.GZ").read_bytes()) == b"1 2"


def test_a_pipe_is_written_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_output(tmp_path / "pipe", ["abc"])
    assert os.read(reader, 10) == b"abc"
    os.close(reader)


@pytest.mark.parametrize("path", [None, "-", "/dev/stdout"])
def test_standard_output(path, capsys):
    write_output(path, ["a", b"b"])
    assert capsys.readouterr().out == "ab"


def test_a_full_disk_is_reported(tmp_path):
    def chunks():
        yield "new"
        raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="out: cannot be written: No space"):
        write_output(tmp_path / "out", chunks())
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("megabytes", [2, 6, 20])
def test_writing_in_the_background(megabytes, tmp_path):
    resource = pytest.importorskip("resource")
    path, chunks = tmp_path / "out", [bytes([k]) * 100_000 for k in range(10 * megabytes)]
    write_output(path, chunks, overlap=True)
    assert path.read_bytes() == b"".join(chunks)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, limits[1]))
    try:
        with pytest.raises(InputError, match="out: cannot be written: File too large"):
            write_output(path, chunks[::-1], overlap=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == b"".join(chunks)


def test_impossible_targets_are_refused_early(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "out", f"{tmp_path}/folder/"):
        with pytest.raises(InputError, match="cannot be written"):
            check_writable(path)
