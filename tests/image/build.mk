# `make test-firmware ELF="FILE..."` boots Linux on each firmware, on two machines.
.PHONY: test-firmware
test-firmware: export FIRMWARE_FILES = $(abspath $(ELF))
test-firmware: all
	@test -n "$$FIRMWARE_FILES" || { echo 'Name the firmware: ELF=fw_dynamic.elf' >&2; exit 2; }
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTEST) --dist=load -v tests/image/test_opensbi.py -k hotplug
