# Everything that comes from Debian's archive. make reads $(DEPS)/ready as a makefile, so it fetches
# first and then starts again: every other rule sees these files as plain sources.
ifneq ($(MAKECMDGOALS),clean)
include $(DEPS)/ready
endif

$(DEPS)/ready: scripts/deps.sh scripts/packages/build.txt
	@scripts/deps.sh $(DEPS)
	@echo "KERNEL_RELEASE := $$(cat $(DEPS)/linux/release)" >$@.tmp && mv $@.tmp $@

# These look at the machine each time, and do nothing when it has the packages.
.PHONY: deps test-packages lint-packages
deps: test-packages lint-packages
test-packages lint-packages: %-packages:
	@mkdir -p $(DEPS)
	@flock --close $(DEPS) scripts/host-packages.sh scripts/packages/$*.txt

# For these goals any rule may use the tests' packages, so they are installed before all else.
ifneq ($(filter test test-% fuzz fuzz-% bench soak mutants proofs,$(MAKECMDGOALS)),)
$(DEPS)/ready: | test-packages
endif

QEMU := $(DEPS)/qemu-system-riscv64
QEMU_11 := $(DEPS)/qemu-11/qemu-system-riscv64
DATA_FILES += $(QEMU_11) $(wildcard $(DEPS)/qemu-11/qemu-loader $(DEPS)/qemu-11/qemu-bundle/*)
KERNEL_IMAGE := $(DEPS)/Image
FIRMWARE := $(DEPS)/fw_dynamic.elf
BUSYBOX := $(DEPS)/riscv64/usr/bin/busybox
GUEST_INCLUDE := $(DEPS)/riscv64/usr/include
GUEST_LIB := $(DEPS)/riscv64/usr/lib/riscv64-linux-gnu
