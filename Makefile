# Each folder describes its own products in a build.mk; mk/ holds what they share.
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(filter clean,$(MAKECMDGOALS)),)
MAKEFLAGS += --jobs=$(shell nproc)
endif

include mk/toolchain.mk
include mk/deps.mk
include mk/lint.mk
include $(wildcard $(addsuffix /build.mk,lib monitor loader shim runtime driver sdk cli cli/boot \
	guest examples tests bench packaging))

.PHONY: all clean
all: $(PRODUCTS)

clean:
	find $(BUILD) -mindepth 1 -maxdepth 1 ! -name deps -exec rm -rf {} +

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
