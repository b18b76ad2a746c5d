CONTAINMENT := $(BUILD)/tests/containment
TEST_PRODUCTS += $(CONTAINMENT)/puppet.elf $(CONTAINMENT)/spy.elf $(CONTAINMENT)/rules.so

# $(call containment_payload,NAME,MORE_SOURCES)
containment_payload = $(eval $(call bare_payload,containment/$(1),\
	$(addprefix tests/containment/,$(1).c scene.c $(2))))
$(foreach name,arrived probes spied_on steered swallowed,$(call containment_payload,$(name)))
$(foreach name,ended switched unruly watched,\
	$(call containment_payload,$(name),state.c state_access.S))
$(eval $(call bare_payload,containment/copied_out,tests/containment/copied_out.c \
	tests/containment/scene.c lib/freestanding/string.c $(FDT)/fdt.c $(FDT)/fdt_ro.c))
$(call objects,bare,tests/containment/copied_out.c): EXTRA_FLAGS += -isystem $(FDT) -D_LIBC_LIMITS_H_

$(call objects,bare,tests/containment/puppet.S tests/containment/spy.S): EXTRA_FLAGS = -mno-relax

$(CONTAINMENT)/puppet.elf: $(BUILD)/obj/script/tests/containment/puppet.ld \
		$(call objects,bare,tests/containment/puppet.S)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--no-warn-rwx-segments -T $^ -o $@.tmp && mv $@.tmp $@

$(CONTAINMENT)/spy.elf: $(call objects,bare,tests/containment/spy.S)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) -nostdlib -static-pie -Wl,--build-id=none $^ -o $@.tmp && mv $@.tmp $@

$(CONTAINMENT)/rules.so: $(call objects,host,tests/containment/rules.c lib/scan.c lib/views/view.c \
		lib/views/compartment_view.c)
	$(link_host_library)

# What demo.sh boots. That one image is unprotected needs no warning.
CONTAINMENT_DEMO := $(addprefix $(CONTAINMENT)/,spied_on.elf copied_out.elf spy.bin \
	spy-unconfined.bin spy-guarded.bin)
run: $(CONTAINMENT_DEMO)
TEST_PRODUCTS += $(filter %.bin,$(CONTAINMENT_DEMO))

$(CONTAINMENT)/spy-unconfined.bin: PACK_FLAGS := --unprotected 2>/dev/null
$(CONTAINMENT)/spy-guarded.bin: PACK_FLAGS := --guard-dma
$(filter %.bin,$(CONTAINMENT_DEMO)): $(CONTAINMENT)/spy.elf $(PACK_INPUTS)
	@echo "  PACK $@"
	@$(BUILD)/bin/dorami pack --firmware $< $(PACK_FLAGS) -o $@ >/dev/null
