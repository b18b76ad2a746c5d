"""Runs dorami verify on a report of the separate implementation, with some values changed."""
from harness import dorami
from reference_ed25519 import Key
from reference_report import ENCLAVE, MONITOR, NONCE, make_report

DEVICE = Key(bytes(range(32)))
GOOD = make_report(DEVICE)
VALUES = {"device_key": DEVICE.public, "monitor": MONITOR, "enclave": ENCLAVE, "nonce": NONCE}


def verifier(folder):
    """A change of None leaves the option out, and one of bytes is given in a file."""
    def verify(report, *flags, status, input=None, **changes):
        (folder / "report").write_bytes(report)
        values = {name: value.hex() for name, value in VALUES.items()}
        if any(name.startswith(("nonce_", "data_")) for name in changes):
            del values["nonce"]
        for name, value in changes.items():
            if isinstance(value, bytes):
                (folder / f"{name}.txt").write_bytes(value)
                value = f"{name}.txt"
            values[name] = value
        options = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()
                   if value is not None]
        return dorami("verify", "report", *options, *flags, status=status, cwd=folder, input=input)
    return verify
