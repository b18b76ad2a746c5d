KEYSTONE_TESTS := $(addprefix $(BUILD)/tests/keystone/,usual careless)
TEST_PRODUCTS += $(KEYSTONE_TESTS)

$(KEYSTONE_TESTS): $(BUILD)/tests/keystone/%: $(call objects,guest, \
		$(addprefix tests/keystone/,%.c host.c enclave.S) tests/driver/tiny.c tests/driver/tiny_code.S)
	$(link_guest_program)

.PHONY: test-keystone
test-keystone: all $(KEYSTONE_TESTS) release-1
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTHON) -m pytest -q $(addprefix tests/keystone/,test_device.py long.py)

# For tests/mutants/driver.mutants.
mutant-products: $(KEYSTONE_TESTS) $(BUILD)/tests/driver/checks \
	$(addprefix $(BUILD)/guest/,initramfs.cpio dorami-probe.ko dorami-probe.sh)
