# Release 1, built from the repository's history. Its image holds third-party code, so only small
# samples of what it made are committed. Without that history, the tests that need it skip.
RELEASE_1 := $(BUILD)/release-1
RELEASE_1_COMMIT := 097669f
RELEASE_1_PRODUCTS := dorami.bin runtime.bin guest/dorami guest/initramfs.cpio

$(RELEASE_1)/made: | $(DEPS)/ready
	@echo "  MAKE release 1"
	@rm -rf $(@D) && mkdir -p $(@D)/build
	@if git cat-file -e $(RELEASE_1_COMMIT) 2>/dev/null; then \
		git archive $(RELEASE_1_COMMIT) | tar -x -C $(@D) && \
		ln -s ../../deps $(@D)/build/deps && \
		env -u MAKEFLAGS -u MAKELEVEL make -s -C $(@D) --old-file=build/deps/ready \
			$(addprefix build/,$(RELEASE_1_PRODUCTS)) >/dev/null; \
	fi
	@touch $@

.PHONY: release-1
release-1: $(RELEASE_1)/made
TEST_PRODUCTS += $(RELEASE_1)/made
