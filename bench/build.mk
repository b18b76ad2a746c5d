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

BENCH_PROGRAMS := $(addprefix $(BENCH)/guest/,converse cpu elapsed fetch files growth kernel vault)
BENCH_EXAMPLES := $(addprefix $(EXAMPLES)/,hello sqlite lighttpd) examples/web/lighttpd.conf

$(BUILD)/obj/guest/bench/guest/cpu/%: EXTRA_FLAGS += -isystem $(GUEST_INCLUDE)

$(BENCH)/guest/cpu: $(call objects,guest,$(wildcard bench/guest/cpu/*.c))
$(BENCH)/guest/cpu: $(GUEST_LIB)/libz.a $(GUEST_LIB)/libsodium.a
$(filter-out %/cpu,$(BENCH_PROGRAMS)): $(BENCH)/guest/%: $(call objects,guest,bench/guest/%.c)
$(BENCH)/guest/vault: $(call objects,guest,$(VAULT_CIPHER_SOURCES))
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

# Delete a bundle to have it made anew. Downloads stay with the build's other ones.
BENCH_BUNDLE := XDG_CACHE_HOME=$(abspath $(DEPS))/cache $(BUILD)/bin/dorami bundle
$(BENCH)/debian.root: $(wildcard bench/site/*) | all
	@echo "  BUNDLE $@"
	@rm -rf $@.site && mkdir -p $(@D) && cp -r bench/site $@.site
	@printf '%01019dend\r\n' 0 >$@.site/page
	@$(BENCH_BUNDLE) --minimal $(addprefix --package ,nginx openssl python3 redis-server xz-utils) \
		--folder $@.site:/site -o $@ >/dev/null
	@rm -rf $@.site

$(BENCH)/%-files.root: bench/filler.py $(EXAMPLES)/hello | all
	@echo "  BUNDLE $@"
	@mkdir -p $(@D)
	@$(PYTHON) $^ $* | $(BENCH_BUNDLE) --tar - -o $@ >/dev/null

# Only the parts that need a bundle wait for it to be made and unpacked.
$(BENCH)/debian.cpio: $(BENCH)/debian.root bench/guest/debian.sh $(EROFS_MODULES)
$(BENCH)/bundles.cpio: $(BENCH)/2000-files.root $(BENCH)/20000-files.root
$(BENCH)/debian.cpio $(BENCH)/bundles.cpio: $(BENCH)/initramfs.cpio
	@echo "  CPIO $@"
	@rm -rf $@.d && mkdir -p $@.d/root && ln -sr $(filter-out $<,$^) $@.d/root
	@(cat $< && cd $@.d && find root | cpio --quiet -o --dereference -H newc -R 0:0) >$@.tmp
	@rm -rf $@.d && mv $@.tmp $@

bench_wants = $(if $(PARTS),$(filter $(1),$(PARTS)),all)

.PHONY: bench bench-products
bench-products: $(BENCH_PAYLOADS) $(BENCH)/forward-all.bin $(BENCH)/initramfs.cpio

bench: bench-products $(if $(call bench_wants,bundles),$(BENCH)/bundles.cpio) \
		$(if $(call bench_wants,python xz redis nginx tls two-harts),$(BENCH)/debian.cpio)
	@flock $(DEPS) scripts/host-packages.sh bench/packages.txt
	@$(PYTHON) -m bench $(PARTS)
