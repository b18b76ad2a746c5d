"""PMP as the privileged specification defines it, with mseccfg.MML and MMWP set."""

# The truth table of the Smepmp chapter. LRWX: (machine mode, supervisor and user modes)
TRUTH_TABLE = {
    "0000": ("", ""),
    "0001": ("", "x"),
    "0010": ("rw", "r"),
    "0011": ("rw", "rw"),
    "0100": ("", "r"),
    "0101": ("", "rx"),
    "0110": ("", "rw"),
    "0111": ("", "rwx"),
    "1000": ("", ""),
    "1001": ("x", ""),
    "1010": ("x", "x"),
    "1011": ("rx", "x"),
    "1100": ("r", ""),
    "1101": ("rx", ""),
    "1110": ("rw", ""),
    "1111": ("r", "r"),
}
OFF, TOR, NA4, NAPOT = range(4)
ADDRESS_BITS = 54


class Pmp:
    """A hart's entries, after `configs` and `addresses` were written to them."""

    def __init__(self, configs, addresses, grain):
        g = grain.bit_length() - 3
        addresses = [address % 2**ADDRESS_BITS for address in addresses]
        self.rules = []
        for index, (config, address) in enumerate(zip(configs, addresses, strict=True)):
            mode = config >> 3 & 3
            assert config & 0x60 == 0, "reserved bits"
            assert mode != NA4 or g == 0, "NA4 cannot be selected with a coarser grain"
            if mode == OFF:
                continue
            if mode == TOR:
                start = addresses[index - 1] >> g << g + 2 if index else 0
                end = address >> g << g + 2
            elif mode == NA4:
                start, end = address * 4, address * 4 + 4
            else:
                address |= 2**max(g - 1, 0) - 1
                size = 8 * (~address & address + 1)
                start = address * 4 // size * size
                end = start + size
            bits = "".join(str(config >> bit & 1) for bit in (7, 0, 1, 2))
            self.rules.append((start, end, TRUTH_TABLE[bits]))

    def borders(self):
        return {border for start, end, _ in self.rules for border in (start, end)}

    def rights(self, address):
        """Of one byte. The lowest entry that matches decides; with none, no mode has any."""
        return next((rights for start, end, rights in self.rules if start <= address < end),
                    ("", ""))
