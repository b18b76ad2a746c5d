$(eval $(call bare_payload,modules/calls,tests/modules/calls.c))

$(BUILD)/tests/modules/module.elf: tests/modules/module.c include/dorami/module.h
	$(build_module)

TEST_PRODUCTS += $(BUILD)/tests/modules/module.elf
