"""A reader written from docs/vaults.md, on the system's own build of libsodium."""
import ctypes
import struct

SODIUM = ctypes.CDLL("libsodium.so")
BLOCK = 4096
INODE, PAGE, ENTRY = range(3)


def decrypt(key, nonce, tag, secret, plain=b""):
    """Gives None if the tag is wrong."""
    result = ctypes.create_string_buffer(len(secret))
    failed = SODIUM.crypto_aead_xchacha20poly1305_ietf_decrypt_detached(
        result, None, secret, ctypes.c_ulonglong(len(secret)), tag, plain,
        ctypes.c_ulonglong(len(plain)), nonce, key)
    return None if failed else result.raw


def derive(key, label):
    result = ctypes.create_string_buffer(32)
    SODIUM.crypto_core_hchacha20(result, label, key, None)
    return result.raw


def siphash(key, data):
    result = ctypes.c_uint64()
    SODIUM.crypto_shorthash_siphash24(ctypes.byref(result), data, ctypes.c_ulonglong(len(data)),
                                      key)
    return result.value


class Vault:
    def __init__(self, data, key_of):
        self.data = data
        magic, form, self.version, nonce, tag, secret, checksum = struct.unpack_from(
            "<8sQQ24s16s4024sQ", data)
        assert (magic, form, checksum) == (b"DORAMI-V", 1, siphash(bytes(16), data[:BLOCK - 8]))
        summary = decrypt(derive(key_of(self.version), b"vault 1 headers."), nonce, tag, secret,
                          data[:48])
        self.name_key = summary[16:32]
        self.keys = {}
        self.items = dict(self._walk(summary[32:88]))

    def _read(self, pointer):
        key, tag, block = struct.unpack_from("<32s16sI", pointer)
        self.keys[block] = key
        return decrypt(key, bytes(24), tag, self.data[block * BLOCK:][:BLOCK])

    def _walk(self, pointer):
        node = self._read(pointer)
        level, count = struct.unpack_from("<QQ", node)
        for group, index, value in struct.iter_unpack("<QQ64s", node[16:16 + 80 * count]):
            yield from self._walk(value) if level else [((*divmod(group, 4), index), value)]

    def content(self, number=1):
        """A folder is a dict, a link a str, and a file bytes."""
        mode, size = struct.unpack_from("<H14xQ", self.items[number, INODE, 0])
        if mode >> 12 == 4:
            return {name: self.content(child) for name, child in self._entries(number)}
        pointers = (self.items.get((number, PAGE, i)) for i in range(-(-size // BLOCK)))
        data = b"".join(self._read(at) if at else bytes(BLOCK) for at in pointers)[:size]
        return data.decode() if mode >> 12 == 10 else data

    def _entries(self, folder):
        for number, kind, index in self.items:
            if (number, kind, index % 8) == (folder, ENTRY, 0):
                entry = b"".join(self.items.get((folder, ENTRY, index + i), b"") for i in range(5))
                name = entry[10:10 + entry[9]]
                assert index == siphash(self.name_key, name) >> 4 << 3
                yield name.decode(), int.from_bytes(entry[:8], "little")
