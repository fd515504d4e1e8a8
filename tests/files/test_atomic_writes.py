import errno
import os
import sys

import pytest

from shells.base.atomic import replacing, write_together

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links, modes and pipes")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "shell.obj"
    path.write_text("earlier")
    return path


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_failure_leaves_the_earlier_file_and_no_litter(earlier, fault):
    with pytest.raises(type(fault)) as raised, replacing(earlier) as temporary:
        temporary.write_text("half")
        raise fault
    assert earlier.read_text() == "earlier" and list(earlier.parent.iterdir()) == [earlier]
    assert getattr(raised.value, "filename", str(earlier)) == str(earlier)


def test_files_that_belong_together_are_all_kept_if_one_fails(earlier):
    (earlier.parent / "shell.mtl").mkdir()
    with pytest.raises(IsADirectoryError):
        write_together({earlier: b"new", earlier.parent / "shell.mtl": b"new"})
    assert earlier.read_text() == "earlier" and len(list(earlier.parent.iterdir())) == 2


def test_a_file_in_the_way_of_a_folder(earlier):
    with pytest.raises(OSError, match="Not a directory"), replacing(earlier / "x.png"):
        pass


@posix
def test_links_and_modes_are_kept(earlier):
    earlier.chmod(0o640)
    link = earlier.with_name("link.obj")
    link.symlink_to(earlier)
    write_together({link: b"new"})
    assert link.is_symlink() and earlier.read_text() == "new"
    assert earlier.stat().st_mode & 0o777 == 0o640


@posix
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="regular"):
        write_together({tmp_path / "pipe": b""})
    assert (tmp_path / "pipe").is_fifo()
