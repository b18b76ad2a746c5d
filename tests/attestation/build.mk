ATTESTATION_TESTS := $(BUILD)/tests/attestation
REPORT_SEEDS := $(addprefix $(ATTESTATION_TESTS)/,dorami keystone)
TEST_PRODUCTS += $(ATTESTATION_TESTS)/verify.so

$(ATTESTATION_TESTS)/verify.so: $(call objects,host,sdk/verify.c $(CRYPTO_SOURCES))
	$(link_host_library)

$(REPORT_SEEDS): tests/attestation/reference_report.py tests/reference_ed25519.py
	@mkdir -p $(@D)
	@PYTHONPATH=tests $(PYTHON) -B $< $@

$(eval $(call fuzz_target,report,tests/attestation/fuzz_report.c sdk/verify.c $(CRYPTO_SOURCES),\
	$(REPORT_SEEDS)))

# libsodium shifts negative numbers on purpose.
$(call objects,fuzz,$(SODIUM_CURVE)): EXTRA_FLAGS += -fno-sanitize=shift
