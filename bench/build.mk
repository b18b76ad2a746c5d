# `make bench` runs every part; `make bench PARTS="calls boot"` only those. See docs/performance.md.
BENCH := $(BUILD)/bench
BENCH_PAYLOADS := $(patsubst %,$(BENCH)/%.elf,calls growth harts)

$(BENCH_PAYLOADS): $(BENCH)/%.elf: bench/bare/payload.ld $(call objects,bare,bench/bare/%.c \
		$(addprefix bench/bare/,start.S payload.c enclaves.c) lib/freestanding/memory.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--no-relax,--no-warn-rwx-segments -T $^ -o $@.tmp && mv $@.tmp $@

$(BENCH)/forward-all.bin: $(BUILD)/dorami.bin
	@mkdir -p $(@D)
	@echo "  PACK $@"
	@$(BUILD)/bin/dorami pack --firmware $(FIRMWARE) --forward-all -o $@ >/dev/null 2>&1

.PHONY: bench bench-products
bench-products: $(BENCH_PAYLOADS) $(BENCH)/forward-all.bin

bench: bench-products
	@flock $(DEPS) scripts/host-packages.sh bench/packages.txt
	@$(PYTHON) -B -m bench $(PARTS)
