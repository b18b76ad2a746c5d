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
	@$(BUILD)/bin/dorami pack --firmware $(FIRMWARE) --forward-all -o $@ >/dev/null 2>$@.log || \
		{ cat $@.log >&2; false; }

BENCH_PROGRAMS := $(addprefix $(BENCH)/guest/,cpu elapsed fetch files)
BENCH_EXAMPLES := $(addprefix $(EXAMPLES)/,hello sqlite lighttpd) examples/web/lighttpd.conf

$(BUILD)/obj/guest/bench/guest/cpu/%: EXTRA_FLAGS += -isystem $(GUEST_INCLUDE)

$(BENCH)/guest/cpu: $(call objects,guest,$(wildcard bench/guest/cpu/*.c))
$(BENCH)/guest/cpu: $(GUEST_LIB)/libz.a $(GUEST_LIB)/libsodium.a
$(filter-out %/cpu,$(BENCH_PROGRAMS)): $(BENCH)/guest/%: $(call objects,guest,bench/guest/%.c)
$(BENCH_PROGRAMS):
	$(link_guest_program)

# The guest's usual archive, then one that adds the programs and replaces the agent.
$(BENCH)/initramfs.cpio: $(INITRAMFS) bench/guest/run.sh $(BENCH_PROGRAMS) $(BENCH_EXAMPLES)
	@echo "  CPIO $@"
	@rm -rf $(BENCH)/root && install -D bench/guest/run.sh $(BENCH)/root/sbin/agent
	@install -D -t $(BENCH)/root/root $(BENCH_PROGRAMS) $(BENCH_EXAMPLES)
	@touch $(BENCH)/root/unpacked
	@(cat $< && cd $(BENCH)/root && find . | cpio --quiet --create --format=newc --owner=0:0) >$@.tmp
	@rm -rf $(BENCH)/root && mv $@.tmp $@

.PHONY: bench bench-products
bench-products: $(BENCH_PAYLOADS) $(BENCH)/forward-all.bin $(BENCH)/initramfs.cpio

bench: bench-products
	@flock $(DEPS) scripts/host-packages.sh bench/packages.txt
	@$(PYTHON) -B -m bench $(PARTS)
