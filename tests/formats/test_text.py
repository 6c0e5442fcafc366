import gzip

import pytest

from extremal.errors import InputError
from extremal.formats import text as text_module
from extremal.formats.text import line_error, naming, read_text

TEXT = "café\n1 2\n3 4\n"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "input").write_bytes(data)
        return tmp_path / "input"

    return save


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\x85", "\u2028"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(saved, encoding, line_end, pack):
    assert read_text(saved(pack(TEXT.replace("\n", line_end).encode(encoding)))) == TEXT


def test_a_code_page_is_read_with_a_warning(saved):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read_text(saved(TEXT.encode("cp1252"))) == TEXT


@pytest.mark.parametrize(
    ("minus", "encoding"), [("\u2212", "shift_jis"), ("\uff0d", "gbk"), ("\uff0d", "euc_kr")]
)
def test_the_minus_sign_of_an_asian_code_page(saved, minus, encoding):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read_text(saved(f"{minus}1,{minus}2\n".encode(encoding))) == "-1,-2\n"


def test_a_byte_that_is_a_dash_or_a_letter(saved):
    with pytest.raises(InputError, match=r"line 2: .* minus sign or a letter"):
        read_text(saved("x,y\r\u20131,2\r".encode("mac_roman")))
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read_text(saved(b"\xd01,\xd02\n-1,2\n")) == "Ð1,Ð2\n-1,2\n"


def test_a_code_fence_keeps_line_numbers(saved):
    assert read_text(saved(b"```csv\n1,2\n```\n")) == "\n1,2\n\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (gzip.compress(b"1 2 3")[:-5], "damaged"),
        (b"PK\x03\x04rest", "workbook"),
        (b"\x93NUMPY\x01\x00", "binary"),
        (b"\xff\xfe1", "UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(saved, data, cause):
    with pytest.raises(InputError, match=f"input: .*{cause}"):
        read_text(saved(data))


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_text(path)


def test_the_size_limit_applies_after_decompression(saved, monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="more than 1,000 bytes"):
        read_text(saved(gzip.compress(b"1" * 2000)))


def test_the_name_is_given_once():
    with pytest.raises(InputError) as error, naming("a.csv"), naming("a.csv"):
        raise line_error(3, "wrong", column=2)
    assert str(error.value) == "a.csv, line 3, column 2: wrong"
