"""What the tests of bundles share."""
import io
import os
import tarfile

from harness import BUILD, DEPS, dorami

MODULES = [BUILD / f"guest/modules/{name}.ko"
           for name in ("loop", "crc32c_generic", "libcrc32c", "erofs")]
LOAD_MODULES = "; ".join(f"insmod {path.name}" for path in MODULES)
# Downloads stay with the build's other ones.
ENVIRONMENT = {**os.environ, "XDG_CACHE_HOME": str(DEPS / "cache")}


def bundle(output, *options, **more):
    __tracebackhide__ = True
    dorami("bundle", *options, "-o", output, **{"env": ENVIRONMENT, **more})
    return output


def listing(path):
    """By path: "d 0755", "- 0644 SIZE" or "-> TARGET"."""
    entries = {}
    for line in dorami("bundle", "--list", path).stdout.splitlines():
        kind, mode, size, name = line.split(None, 3)
        name, _, target = name.partition(" -> ")
        entries[name] = {"d": f"d {mode}", "-": f"- {mode} {size}", "l": f"-> {target}"}[kind]
    return entries


def entry(name, kind=tarfile.REGTYPE, data=b"", **fields):
    info = tarfile.TarInfo(name)
    info.type, info.size = kind, len(data)
    for field, value in fields.items():
        setattr(info, field, value)
    return info, data


def link(name, target):
    return entry(name, tarfile.SYMTYPE, linkname=target)


def archive(*entries, format=tarfile.GNU_FORMAT):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w", format=format) as tar:
        for info, data in entries:
            tar.addfile(info, io.BytesIO(data))
    return stream.getvalue()
