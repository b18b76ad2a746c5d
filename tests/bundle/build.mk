BUNDLE_TESTS := $(BUILD)/tests/bundle
TEST_PRODUCTS += $(BUNDLE_TESTS)/bare_hashes.bin

$(BUNDLE_TESTS)/bare_hashes.bin: tests/crypto/bare.ld $(call objects,bare,tests/crypto/start.S \
		tests/bundle/bare_hashes.c $(BARE_BUNDLE_SOURCES) lib/crypto/sha3.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--no-relax,--no-warn-rwx-segments -T $^ -o $(@:.bin=.elf)
	@$(CROSS)objcopy -O binary $(@:.bin=.elf) $@.tmp && mv $@.tmp $@

LIBRARIES_SOURCES := $(filter sdk/launch/librar% %/input.c %/failure.c,$(SDK_SOURCES))
LISTERS := $(BUNDLE_TESTS)/host/list_libraries $(BUNDLE_TESTS)/guest/list_libraries
TEST_PRODUCTS += $(LISTERS)

$(LISTERS): $(BUNDLE_TESTS)/%/list_libraries: \
		$(addprefix $(BUILD)/obj/%/,$(addsuffix .o,tests/bundle/list_libraries.c $(LIBRARIES_SOURCES)))
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$($*_CC) $^ -o $@.tmp && mv $@.tmp $@

$(eval $(call fuzz_target,library,tests/bundle/fuzz_library.c $(LIBRARIES_SOURCES), \
	$(SYSROOT)/lib/riscv64-linux-gnu/libdl.so.2))

$(eval $(call fuzz_target,bundle,tests/bundle/fuzz_bundle.c $(BUNDLE_SOURCES) lib/crypto/sha3.c \
	lib/crypto/keccak.c,$(BUNDLE_TESTS)/seed.root))
$(eval $(call fuzz_target,tar,tests/bundle/fuzz_tar.c cli/bundle/tar_read.c cli/bundle/files.c, \
	$(addprefix $(BUNDLE_TESTS)/seed-,gnu.tar pax.tar)))

$(BUNDLE_TESTS)/seed-%.tar:
	@rm -rf $@.files && mkdir -p $@.files/folder/$$(printf %0120d 0)
	@cd $@.files && echo text >file && ln file twin && ln -s ../$$(printf %0120d 0)/.. folder/link
	@tar --format=$* --blocking-factor=1 -C $@.files -cf $@.tmp . && rm -r $@.files && mv $@.tmp $@

# Its root folder takes two blocks.
$(BUNDLE_TESTS)/seed.root: $(BUNDLE_TESTS)/seed-gnu.tar | $(BUNDLE_TOOLS)
	@rm -rf $@.files && mkdir $@.files && (cd $@.files && touch $$(seq -f %0200.0f 25))
	@$(BUILD)/bin/dorami bundle --tar $< --folder $@.files -o $@ >/dev/null && rm -r $@.files

TEST_PRODUCTS += $(EROFS_MODULES)

mutant-products: $(INITRAMFS) $(BUNDLE_TOOLS)
