"""Each layer of the runtime uses only those below it, in the order that docs/runtime.md gives."""
import re

from harness import BUILD, CROSS, ROOT, run

LAYERS = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/runtime.md").read_text(), re.M)
OPTIONAL = r"/systems/(vault|tls)|/lib/(vault/|certificate/|crypto/(sodium_|ed25519))|/libsodium/"


def sources(layer):
    return sorted((ROOT / "runtime" / layer).glob("*.[ch]"))


def symbols(layer, *options):
    objects = [BUILD / "obj/bare/runtime" / layer / f"{source.name}.o"
               for source in sources(layer) if source.suffix == ".c"]
    return set(run(CROSS + "nm", "--format=just-symbols", *options, *objects).stdout.split())


def test_the_manual_names_every_layer():
    folders = [path.name for path in (ROOT / "runtime").iterdir() if path.is_dir()]
    assert sorted(LAYERS) == sorted(folders)


def test_no_layer_includes_or_calls_a_higher_one():
    for rank, layer in enumerate(LAYERS):
        for source in sources(layer):
            included = re.findall(r'#include "runtime/(\w+)/', source.read_text())
            assert set(included) <= set(LAYERS[:rank + 1]), source
        for higher in LAYERS[rank + 1:]:
            assert not symbols(layer, "-u") & symbols(higher, "--defined-only", "-g"), layer


def test_the_core_enters_the_code_of_vaults_and_tls_only_where_it_checks_the_launch():
    """An image without either lacks that code."""
    listing = run(CROSS + "nm", "--numeric-sort", BUILD / "runtime.elf").stdout
    optional = set(re.findall(r" [TR] (\w+)", listing.split(" core_end\n")[1])) - {"file_end"}
    core = [ROOT / name for name in (BUILD / "runtime.objects").read_text().split()
            if not re.search(OPTIONAL, name)]
    used = set(run(CROSS + "nm", "--format=just-symbols", "-u", *core).stdout.split())
    assert used & optional == {"tls_make_files", "vaulted_root", "vaulted_sync_all"}
