# `make test` runs a few of Debian's programs in enclaves, and `make test-programs` all of them.
.PHONY: test-programs test-cpython
test-programs: all $(EROFS_MODULES) $(MUSL_PROGRAMS) $(ENCLAVE_TESTS)/linux-glibc \
		$(ENCLAVE_TESTS)/streams
	@env -u MAKEFLAGS -u MAKELEVEL EVERY_PROGRAM=1 $(PYTEST) --dist=load -v \
		tests/programs/test_debian.py tests/programs/examples.py tests/enclave/crowd.py \
		tests/enclave/test_programs.py::test_system_calls_have_the_semantics_of_linux $(TESTS)

# MODULES="os io" selects.
test-cpython: all $(EROFS_MODULES)
	@PYTHONPATH=tests:tests/bundle $(PYTHON) tests/programs/cpython.py $(MODULES)
