$(eval $(call bare_payload,abi/puppet,$(addprefix tests/abi/,puppet.c wild.c churn.c)))

TEST_PRODUCTS += $(BUILD)/tests/keystone-host.ko
$(BUILD)/tests/keystone-host.ko: tests/abi/driver/Kbuild tests/abi/driver/host.c $(DEPS)/ready
	$(build_kernel_module)
