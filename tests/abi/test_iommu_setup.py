"""How the loader leaves the IOMMU, which no one can reach afterwards."""
from bare.earlier_stage import earlier_stage
from bare.imitation import Imitation, accesses, is_flush
from bare.runner import CPUS
from device_tree import reg_of, tree_source
from hand_made import SCRATCH
from interface import PAGE

BOARD, IOMMU = "virt,iommu-sys=on", 0x3010000
DIRECTORY, QUEUE_BASES, QUEUE_CONTROLS = 16, (24, 40, 56), (72, 76, 80)
QUEUE_ON = 1 << 16
MSECCFG = 0x747
BLOCK = 2048


def test_it_writes_no_record_or_message_for_an_earlier_stage(start, tmp_path, guarded):
    """That stage turns on all three queues. The debugger looks before and after the loader."""
    def look(stop):
        seen.append([int.from_bytes(bytes.fromhex(stop.link.ask(f"m{IOMMU + control:x},4")),
                                    "little") & QUEUE_ON for control in QUEUE_CONTROLS])
        stop.run()

    seen = []
    stage = f"li t0, {IOMMU}; li t1, {SCRATCH >> 2 | 2}; li t2, 1;" + "".join(
        f"sd t1, {base}(t0); sw t2, {control}(t0);"
        for base, control in zip(QUEUE_BASES, QUEUE_CONTROLS))
    start(image=guarded, board=BOARD, options=[
        *earlier_stage(tmp_path, stage),
        *Imitation(tmp_path, {accesses(MSECCFG): look}, guarded).options])
    assert (seen[0], seen[-1]) == ([QUEUE_ON] * 3, [0] * 3)


def test_its_tables_and_commands_are_in_ram(start, tmp_path, guarded):
    """It need not look into the caches. Each block is flushed before it has a directory."""
    def flush(stop):
        if int(stop.link.ask(f"m{IOMMU + DIRECTORY:x},4")[:2], 16) % 16 < 2:
            flushed.add(stop.register(stop.source))
        stop.skip()

    flushed = set()
    machine = start(image=guarded, board=BOARD, cpu=f"{CPUS[0]},cbom_blocksize={BLOCK}",
                    options=Imitation(tmp_path, {is_flush: flush}, guarded).options)
    base, size = reg_of(tree_source(machine.read_tree()), "dorami-iommu")
    used = {at for at in range(base, base + size, BLOCK) if any(machine.read(at, BLOCK))}
    assert len(used) > 10 * PAGE // BLOCK and used <= flushed
