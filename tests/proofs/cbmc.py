"""Has CBMC prove one function of a harness, together with sources of the product."""
import json
import re
import subprocess

from harness import BUILD, CROSS, ROOT, run

PROVERS = BUILD / "deps/provers"
ALL_HOLD, SOME_FAIL = 0, 10


def compile_flags():
    own_headers = run(CROSS + "gcc", "-print-file-name=include").stdout.strip()
    # CBMC takes a variable with a section for another than the one that its header declares.
    return ["-std=gnu11", "-ffreestanding", "-nostdinc", "-D__CPROVER__", "-D_LIBC_LIMITS_H_",
            "-Dsection(name)=used",
            f"-I{ROOT}", f"-I{ROOT}/include", "-isystem", ROOT / "lib/freestanding/include",
            "-isystem", own_headers, "-isystem", BUILD / "deps/src/dtc/libfdt"]


def translate(folder, theorem, sources, flags, replaced):
    texts = []
    for source in sources:
        texts.append(folder / (source.replace("/", "-") + ".i"))
        run(CROSS + "gcc", *compile_flags(), *flags, "-E", ROOT / source, "-o", texts[-1])
    program = folder / "program"
    run(PROVERS / "goto-cc", "-funsigned-char", "--function", theorem, "-o", program, *texts)
    # Each source has its own copy of a static function, which the linker numbers.
    pairs = {f"{copy.decode()}:{model}" for name, model in replaced.items() for copy in
             re.findall(rb"\b%b(?:\$link\d+)?\b" % name.encode(), program.read_bytes())}
    run(PROVERS / "goto-instrument", program, program,
        *(word for pair in pairs for word in ("--replace-calls", pair)))
    return program


def check(program, *options):
    """Gives each property's name and text, and CBMC's word for it."""
    ended = subprocess.run(
        [PROVERS / "cbmc", program, "--json-ui", "--slice-formula", "--drop-unused-functions",
         "--object-bits", "12", *options],
        cwd=program.parent, capture_output=True, text=True, check=False)
    if ended.returncode not in (ALL_HOLD, SOME_FAIL):
        raise RuntimeError(f"CBMC gave no result: {ended.stdout[-2000:]} {ended.stderr}")
    results, = (message["result"] for message in json.loads(ended.stdout) if "result" in message)
    return {f"{result['property']}: {result['description']}": result["status"]
            for result in results}


def prove(folder, theorem, sources, unwind, flags=(), replaced=None, loops=None, cut=(),
          is_hard=True, has_big_arrays=False):
    """
    Every `prove` must hold, with no memory error, signed overflow or undefined shift, and each
    `can_happen` must have a run. No loop may pass `unwind` turns, or its own bound in `loops`; only
    those named in `cut` may go on unseen. `flags` are the preprocessor's, and `replaced` maps
    functions to their models. Kissat solves some proofs faster than CBMC's own solver, and others
    slower. `has_big_arrays` keeps CBMC from making a variable of each element.
    """
    bounds = ["--unwind", str(unwind), *(word for name, bound in (loops or {}).items()
                                         for word in ("--unwindset", f"{name}:{bound}"))]
    bounds += ["--no-array-field-sensitivity"] if has_big_arrays else []
    solver = ["--external-sat-solver", PROVERS / "kissat"] if is_hard else []
    proved = check(translate(folder, theorem, sources, flags, replaced or {}), *bounds, *solver,
                   "--no-pointer-primitive-check")
    refuted = [name for name, status in proved.items() if status != "SUCCESS"
               and name.partition(":")[0].replace(".unwind.", ".") not in cut]
    assert not refuted, "\n".join(refuted)

    never = check(translate(folder, theorem, sources, [*flags, "-DFIND_EXAMPLES"], replaced or {}),
                  *bounds, "--no-standard-checks", "--no-built-in-assertions")
    assert set(never.values()) == {"FAILURE"}, f"these must all be able to happen: {never}"
