ATTESTATION_TESTS := $(BUILD)/tests/attestation
REPORT_SEEDS := $(addprefix $(ATTESTATION_TESTS)/,dorami keystone)
TEST_PRODUCTS += $(addprefix $(ATTESTATION_TESTS)/,verify.so note show_tls)

$(ATTESTATION_TESTS)/show_tls: $(call objects,guest,tests/attestation/show_tls.c)
$(ATTESTATION_TESTS)/note: $(call objects,guest,tests/attestation/note.c)
$(ATTESTATION_TESTS)/note $(ATTESTATION_TESTS)/show_tls:
	$(link_guest_program)

$(ATTESTATION_TESTS)/verify.so: $(call objects,host,sdk/verify/verify.c $(CRYPTO_SOURCES))
	$(link_host_library)

$(REPORT_SEEDS): tests/attestation/reference_report.py tests/reference_ed25519.py
	@mkdir -p $(@D)
	@PYTHONPATH=tests $(PYTHON) -B $< $@

$(eval $(call fuzz_target,report,tests/attestation/fuzz_report.c sdk/verify/verify.c $(CRYPTO_SOURCES),\
	$(REPORT_SEEDS)))

$(ATTESTATION_TESTS)/certificate.%: tests/attestation/reference_certificate.py \
		tests/attestation/reference_report.py tests/reference_ed25519.py
	@mkdir -p $(@D)
	@PYTHONPATH=tests $(PYTHON) -B $< $@

$(eval $(call fuzz_target,certificate,tests/attestation/fuzz_certificate.c sdk/verify/verify.c \
	sdk/verify/verify_certificate.c $(CERTIFICATE_SOURCES) $(CRYPTO_SOURCES), \
	$(addprefix $(ATTESTATION_TESTS)/certificate.,der pem)))

# libsodium shifts negative numbers on purpose.
$(call objects,fuzz,$(SODIUM_CURVE)): EXTRA_FLAGS += -fno-sanitize=shift
