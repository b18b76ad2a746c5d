# The monitor. loader/build.mk links it.
MONITOR_SOURCES := $(sort $(wildcard monitor/*.[cS] monitor/*/*.[cS])) lib/views/view.c \
	lib/freestanding/memory.c
MONITOR_OBJECTS := $(call objects,bare,$(MONITOR_SOURCES))

# The image runs at any address with no relocation, so its data holds no addresses.
ADDRESS_FREE_FLAGS := -fno-jump-tables -fno-tree-switch-conversion
$(MONITOR_OBJECTS): EXTRA_FLAGS += $(ADDRESS_FREE_FLAGS)
$(call objects,bare,lib/freestanding/memory.c lib/freestanding/string.c): \
	EXTRA_FLAGS += -fno-tree-loop-distribute-patterns

$(BUILD)/obj/script/%.ld: %.ld
	@mkdir -p $(@D)
	@$(bare_CC) -E -P -undef -x assembler-with-cpp -I. -MMD -MP -MT $@ -MF $@.d $< -o $@.tmp
	@mv $@.tmp $@
