import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

from karnama.readers.archives import zip_members
from karnama.readers.limits import Allowance


def test_threads_read_the_members_of_one_archive_side_by_side(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for number in range(50):
            member = zipfile.ZipInfo(f"{number}.csv")
            member.extra = b"\xff\xff\x04\x00abcd"  # an extra field, which the reader has to seek past
            archive.writestr(member, str(number) * 9000, zipfile.ZIP_DEFLATED)

    def read(source):
        with source.open() as stream:
            return stream.read().decode() == source.stem * 9000

    sources = zip_members(tmp_path / "a.zip", "a.zip", Allowance())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert all(pool.map(read, sources * 100))
    finally:
        sys.setswitchinterval(interval)
