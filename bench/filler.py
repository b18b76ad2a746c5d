"""usage: filler.py PROGRAM COUNT. Writes a tar archive of it and so many files, in ten folders."""
import io
import sys
import tarfile

FILE_SIZE = 16 << 10

with tarfile.open(fileobj=sys.stdout.buffer, mode="w|") as archive:
    archive.add(sys.argv[1], "0/hello")
    for number in range(int(sys.argv[2])):
        member = tarfile.TarInfo(f"{number % 10}/{number}")
        member.size = FILE_SIZE
        archive.addfile(member, io.BytesIO(str(number).encode().ljust(FILE_SIZE)))
