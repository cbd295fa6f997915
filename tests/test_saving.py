import shutil

import pytest

from erosionlib._system import saving


def test_the_digest_follows_code_scripts_and_data_but_not_bytecode_or_place(tmp_path, monkeypatch):
    (library := tmp_path / "library").mkdir()
    monkeypatch.setattr(saving, "LIBRARY", library)
    seen = {saving.library_digest()}
    for name in ("theory.py", "view.js", "view.css", "table.csv"):
        (library / name).write_text("1")
        seen.add(saving.library_digest())
    (library / "__pycache__").mkdir()
    (library / "__pycache__" / "x.pyc").write_text("1")
    monkeypatch.setattr(saving, "LIBRARY", shutil.copytree(library, tmp_path / "moved"))
    seen.add(saving.library_digest())
    assert len(seen) == 5


def test_an_interrupted_save_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    saving.save(file := tmp_path / "new" / "table.csv", b"old")
    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        saving.save(file, b"new", durable=True)
    assert list(file.parent.iterdir()) == [file] and file.read_bytes() == b"old"
