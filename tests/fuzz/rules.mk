# libFuzzer targets, built for the host with sanitizers. tests/fuzz/fuzz.sh runs one.
FUZZ_SECONDS := 600

fuzz_CC = clang
fuzz_FLAGS = $(host_FLAGS) -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
# clang 14's sanitizer crashes where a recent kernel may put a position-independent program.
FUZZ_LDFLAGS := -fsanitize=fuzzer,address,undefined -no-pie
$(eval $(call flavour_rule,fuzz,test-packages))

# $(eval $(call fuzz_target,NAME,SOURCES,SEEDS)): seeds are files, built or committed.
define fuzz_target
TEST_PRODUCTS += $(BUILD)/fuzz/$(1)/fuzzer $(BUILD)/fuzz/$(1)/seeds

$(BUILD)/fuzz/$(1)/fuzzer: $(call objects,fuzz,$(2))
	@mkdir -p $$(@D)
	@echo "  LD $$@"
	@$$(fuzz_CC) $$(FUZZ_LDFLAGS) $$^ $$(EXTRA_LIBS) -o $$@.tmp && mv $$@.tmp $$@

$(BUILD)/fuzz/$(1)/seeds: $(3)
	@rm -rf $$@ $$@.tmp && mkdir -p $$@.tmp
	@$$(foreach seed,$$^,cp $$(seed) $$@.tmp/$$(subst /,-,$$(seed)) &&) mv $$@.tmp $$@

.PHONY: fuzz fuzz-$(1)
fuzz: fuzz-$(1)
fuzz-$(1): $(BUILD)/fuzz/$(1)/fuzzer $(BUILD)/fuzz/$(1)/seeds
	@tests/fuzz/fuzz.sh $(BUILD)/fuzz/$(1) $$(FUZZ_SECONDS)
endef
