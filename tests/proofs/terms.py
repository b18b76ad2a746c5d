"""64-bit values that are Python integers while they are known, and z3's terms otherwise."""
import z3

MASK = 2**64 - 1


def term(value):
    return z3.BitVecVal(value, 64) if isinstance(value, int) else value


def folded(value):
    value = z3.simplify(value)
    return value.as_long() if z3.is_bv_value(value) else value


def apply(operation, *values):
    return folded(operation(*map(term, values)))


def unknown(owner, name):
    return z3.BitVec(f"{owner}.{name}", 64)


def unknowns_in(*values):
    """Their names."""
    names, seen = set(), set()
    waiting = [value for value in values if not isinstance(value, int)]
    while waiting:
        value = waiting.pop()
        if value.get_id() not in seen:
            seen.add(value.get_id())
            waiting += value.children()
            if z3.is_const(value) and value.decl().kind() == z3.Z3_OP_UNINTERPRETED:
                names.add(str(value))
    return names


def can_be(condition, path=()):
    condition = z3.simplify(condition)
    if z3.is_false(condition) or z3.is_true(condition):
        return z3.is_true(condition)
    solver = z3.SimpleSolver()
    solver.add(condition, *path)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def are_equal(one, other, path=()):
    return one is other or not can_be(term(one) != term(other), path)
