import errno
import os
import threading
from pathlib import Path

import pytest

from continuation.errors import InputError
from continuation.storage import atomic
from continuation.storage.atomic import remove_leftovers, replacing

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def write(path, text, error=None):
    with replacing(path) as temporary:
        assert temporary.suffix == path.suffix
        temporary.write_text(text)
        if error:
            raise error


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "new földer" / "table.csv"
    write(path, "old")
    with pytest.raises(InputError, match=r"table\.csv: No space left"):
        write(path, "ne", OSError(errno.ENOSPC, "full"))
    with pytest.raises(KeyboardInterrupt):
        write(path, "ne", KeyboardInterrupt())
    assert list(path.parent.iterdir()) == [path]
    assert path.read_text() == "old"


def test_folders_and_files_in_the_way_are_named(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        write(tmp_path, "text")
    write(tmp_path / "file.txt", "text")
    with pytest.raises(InputError, match="not a folder"):
        write(tmp_path / "file.txt" / "inside.txt", "text")


def test_a_reader_that_blocks_the_rename_is_waited_for(tmp_path, monkeypatch):
    def blocked_once(source, target):
        monkeypatch.undo()
        raise PermissionError

    monkeypatch.setattr(atomic, "RENAME_PAUSES", (0,))
    monkeypatch.setattr(Path, "replace", blocked_once)
    write(tmp_path / "a.txt", "new")
    assert (tmp_path / "a.txt").read_text() == "new"


def test_only_leftovers_of_the_same_file_are_removed(tmp_path):
    kept = {"a.h5", ".a.h5.lock", ".a.h5.old.0123abcd.part.old", ".b.h5.0123abcd.part.h5"}
    for name in (*kept, ".a.h5.0123abcd.part.h5"):
        (tmp_path / name).touch()
    remove_leftovers(tmp_path / "a.h5")
    assert {path.name for path in tmp_path.iterdir()} == kept


@posix
def test_a_link_and_the_mode_survive(tmp_path):
    target, link = tmp_path / "target.txt", tmp_path / "link.txt"
    target.touch(0o600)
    link.symlink_to(target)
    write(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    writer = threading.Thread(target=write, args=(pipe, "through"))
    writer.start()
    assert pipe.read_text() == "through"
    writer.join()
    assert pipe.is_fifo()
