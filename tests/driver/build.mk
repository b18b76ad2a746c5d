DRIVER_TESTS := $(addprefix $(BUILD)/tests/driver/,checks lending soak)
TEST_PRODUCTS += $(DRIVER_TESTS)
mutant-products: $(BUILD)/tests/driver/lending
SOAK_CYCLES := 10000

$(DRIVER_TESTS): $(BUILD)/tests/driver/%: \
		$(call objects,guest,$(addprefix tests/driver/,%.c tiny.c tiny_code.S))
	$(link_guest_program)

.PHONY: soak
soak: all $(BUILD)/tests/driver/soak $(BUILD)/tests/enclave/crowds
	$(BUILD)/bin/dorami boot --harts 4 --add $(BUILD)/tests/driver/soak --add tests/driver/soak.sh \
		--add $(BUILD)/tests/enclave/crowds -- ./soak.sh $(SOAK_CYCLES)
