"""QEMU's virt under the names that boards use. Collected only by `make test-platforms`."""
import pytest

from device_tree import edited_tree
from harness import boot
from test_platforms import Platform, check

NO_SSTC = "rv64,smepmp=on,sstc=off"
# It writes registers that virt's UART lacks. The K230 has them, and runs that driver.
NO_DESIGNWARE_DRIVER = "initcall_blacklist=dw8250_platform_driver_init"


def named(old, new):
    return f'compatible = "{old}[^;]*;', f'compatible = "{new}";'


def plic_with_triggers(name):
    """Linux wants a second cell, for the kind of trigger, from these controllers."""
    return [named("sifive,plic-1.0.0", name),
            (r"(plic@c000000 {[^}]*#interrupt-cells = )<0x01>", r"\1<2>"),
            (r"(\tinterrupts = <\w+)>", r"\1 4>"),
            (r"(?<=\tinterrupt-map = <)[^>]*",
             lambda cells: " ".join(cell + " 4" * (index % 6 == 5)
                                    for index, cell in enumerate(cells[0].split())))]


TREES = {
    "no stdout-path": [("stdout-path = .*?;", "")],
    "snps,dw-apb-uart": [named("ns16550a", "snps,dw-apb-uart")],
    "thead,c900-clint": [named("sifive,clint0", "thead,c900-clint")],
    "sifive,clint2": [named("sifive,clint0", "sifive,clint2")],
    "thead,c900-plic": plic_with_triggers("thead,c900-plic"),
    "andestech,nceplic100": plic_with_triggers("andestech,nceplic100"),
    "syscon": [named("sifive,test1", "syscon")],
}


def tree_for(folder, name, harts=2):
    return edited_tree(folder, *TREES[name], harts=harts, cpu=NO_SSTC, memory="2G")[1]


@pytest.mark.parametrize("name", TREES)
def test_linux_and_enclaves_run(tmp_path, name):
    """Without Sstc, so that every tick goes through the timer that the tree names."""
    # OpenSBI sends no IPIs through a sifive,clint2, and so starts no second hart.
    harts = 1 if name == "sifive,clint2" else 2
    check(Platform(f"--cpu {NO_SSTC} --harts {harts}", tuple(range(harts)), kvm=False,
                   lacks=("sstc",)),
          "--dtb", tree_for(tmp_path, name, harts), "--append", NO_DESIGNWARE_DRIVER)


def test_a_plain_syscon_resets_the_machine_and_powers_it_off(tmp_path):
    after = "dorami run /bin/busybox echo again; poweroff -f"
    result = boot("reboot", "-f", flags=["--cpu", NO_SSTC, "--dtb", tree_for(tmp_path, "syscon"),
                                         "--after-reboot", after])
    assert result.stdout == "again\n"
