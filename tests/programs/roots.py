"""The bundles that the programs run from. Each is made once, and kept under build/."""
import fcntl
import hashlib
from pathlib import Path

from bundles import MODULES, bundle
from harness import BUILD, ROOT

HERE = Path(__file__).parent
CACHE = BUILD / "tests/programs"
GUEST_FILES = [*MODULES, HERE / "guest.sh"]

PACKAGES = {
    "small": "age sqlite3 xz-utils",
    "tools": "openssl python3 ripgrep",
    "servers": "ca-certificates curl memcached nginx openssl redis-server",
    "node": "nodejs",
    "cpython": "libpython3.13-testsuite python3",
}


def fingerprint(*parts):
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.read_bytes() if isinstance(part, Path) else part.encode())
    return digest.hexdigest()[:16]


def root(name):
    """Delete the file to take up newer packages."""
    options = [f"--package={package}" for package in PACKAGES[name].split()]
    inputs = sorted((ROOT / "cli/bundle").glob("*.*"))
    if (HERE / "files" / name).exists():
        options.append(f"--folder={HERE}/files/{name}")
        inputs += sorted(filter(Path.is_file, (HERE / "files" / name).rglob("*")))
    path = CACHE / f"{name}-{fingerprint(PACKAGES[name], *inputs)}.root"
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            for outdated in CACHE.glob(f"{name}-*.root"):
                outdated.unlink()
            bundle(path, *options, timeout=900)
    return path
