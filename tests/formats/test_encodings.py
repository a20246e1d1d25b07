"""Files in the legacy encodings of other scripts."""

import pytest

import pipenet as pn
from tests.formats.test_yaml import LOSS, PUMPED, TEXT
from tests.helpers import close


@pytest.mark.parametrize(("title", "encoding"), [("配水池、本管", "shift_jis"), ("配水池", "iso2022_jp")])
def test_a_file_that_is_not_text_in_the_western_encoding(load_text, title, encoding):
    with pytest.raises(pn.InputError, match=r"line 13: .*encoding.*Shift JIS.*save it as UTF-8"):
        load_text(f"{TEXT}title: {title}", encoding=encoding)


@pytest.mark.parametrize(("remark", "encoding"), [("水池", "gbk"), ("물탱크", "euc_kr"), ("Бак", "cp1251")])
def test_remarks_that_can_be_passed_over_are(load_text, remark, encoding):
    assert load_text(f"# {remark}\n{TEXT}", encoding=encoding).run().links["main"].headloss == close(LOSS)


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("Расход (л/с);Напор (м)\n0;30\n10;25\n20;10", "cp1251"),
        ("流量（L/s）,扬程（m）,效率\n0,30,0\n10,25,60\n20,10,50", "gbk"),
        ("flow (L/s),head (ｍ)\n0,30\n10,25\n20,10", "shift_jis"),
    ],
)
def test_a_curve_whose_headings_are_garbled(load_text, tmp_path, table, encoding):
    (tmp_path / "curve.csv").write_bytes(table.encode(encoding))
    with pytest.raises(pn.InputError, match=r"curve\.csv.*save it as UTF-8"):
        load_text(PUMPED)


def test_scenarios_whose_headings_are_garbled(load_text, tmp_path):
    (tmp_path / "cases.csv").write_bytes("бак.head (m)\n40\n".encode("cp1251"))
    with pytest.raises(pn.InputError, match=r"cases\.csv.*save it as UTF-8"):
        pn.sweep(load_text(TEXT.replace("well", "бак")), scenarios=tmp_path / "cases.csv")


def test_a_slip_in_a_western_file_is_not_blamed_on_its_encoding(load_text, tmp_path):
    (tmp_path / "curve.csv").write_bytes("Débit (m³/h);Hauteur (m)\n0;30\n10;\n20;10".encode("cp1252"))
    with pytest.raises(pn.InputError, match="a value is missing") as caught:
        load_text(PUMPED)
    assert "UTF-8" not in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("100 mm", "100 мм", "cp1251"),
        ("100 mm", "100 毫米", "gbk"),
        ("10 L/s", "36 m³/h", "euc_kr"),
        ("10 L/s", "10 L/s, pattern: マ", "shift_jis"),
    ],
)
def test_any_fault_in_such_a_file_names_the_encoding(load_text, old, new, encoding):
    with pytest.raises(pn.InputError, match=r"is not UTF-8 .* likely cause.*save it as UTF-8"):
        load_text(TEXT.replace(old, new), encoding=encoding)
