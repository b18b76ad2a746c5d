"""The scanner and the views, built for this machine; see rules.c."""
from ctypes import (CDLL, Structure, byref, c_bool, c_size_t, c_uint, c_uint8, c_uint32, c_uint64)

from harness import BUILD

LIBRARY = CDLL(str(BUILD / "tests/containment/rules.so"))
for function in LIBRARY.view_for_host, LIBRARY.view_for_compartment, LIBRARY.view_keep_beside:
    function.restype = c_bool
LIBRARY.rules_allowed.restype = c_size_t


class Range(Structure):
    _fields_ = [("base", c_uint64), ("size", c_uint64)]


class View(Structure):
    _fields_ = [("configs", c_uint8 * 16), ("addresses", c_uint64 * 16)]


class HostView(Structure):
    _fields_ = [("view", View), ("in_enclave", c_uint8 * 16), ("free_end", c_uint)]


class Basis(Structure):
    _fields_ = [("window", c_uint64), ("entry_count", c_uint), ("address_max", c_uint64),
                ("unprotected", c_bool), ("hidden", Range * 10)]


def allowed_words(subject):
    room = 1 << 22
    allowed = (c_uint32 * room)()
    count = LIBRARY.rules_allowed(allowed, c_size_t(room), subject)
    assert count < room
    return allowed[:count]


def monitor_view(basis):
    view = View()
    LIBRARY.view_for_monitor(byref(view), byref(basis))
    return view


def host_view(basis, pool, closed):
    """None if the entries run out."""
    host = HostView()
    fits = LIBRARY.view_for_host(byref(host), byref(basis), Range(*pool),
                                 (Range * len(closed))(*closed), c_size_t(len(closed)))
    return host if fits else None


def keep_beside(host, compartment):
    return LIBRARY.view_keep_beside(byref(host), byref(compartment))


def enclave_view(host, memory, shared):
    view = View()
    LIBRARY.rules_enclave_view(byref(view), byref(host), Range(*memory), Range(*shared))
    return view


def compartment_view(basis, place, grants):
    """None if the entries run out."""
    view = View()
    fits = LIBRARY.view_for_compartment(byref(view), byref(basis), (c_uint32 * 4)(*place),
                                        (Range * 9)(*grants))
    return view if fits else None
