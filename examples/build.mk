# `make example-NAME` builds and runs one example; `make examples` builds them all.
EXAMPLES := $(BUILD)/examples
EXAMPLE_PROGRAMS := $(addprefix $(EXAMPLES)/,hello attest attest-host counter sqlite lighttpd)

# Links a static guest program. The linker's notes on glibc's dlopen and NSS do not matter here.
define link_guest_program
@mkdir -p $(@D)
@echo "  LD $@"
@$(guest_CC) -static -s $^ $(EXTRA_LIBS) -o $@.tmp 2>$@.log || { cat $@.log >&2; false; }
@rm $@.log && mv $@.tmp $@
endef

$(EXAMPLES)/hello: $(call objects,guest,examples/hello/hello.c)
$(EXAMPLES)/attest: $(call objects,guest,examples/attest/attest.c)
$(EXAMPLES)/attest-host: $(call objects,guest,examples/attest/attest-host.c) $(BUILD)/guest/libdorami.a
$(EXAMPLES)/counter: $(call objects,guest,examples/counter/counter.c)
$(EXAMPLES)/sqlite: $(call objects,guest,examples/sqlite/sqlite.c) $(GUEST_LIB)/libsqlite3.a
$(EXAMPLES)/sqlite: EXTRA_LIBS := -lm
$(call objects,guest,examples/sqlite/sqlite.c): EXTRA_FLAGS += -isystem $(GUEST_INCLUDE)

$(EXAMPLE_PROGRAMS):
	$(link_guest_program)

include $(wildcard examples/*/build.mk)

example-hello: $(EXAMPLES)/hello
example-attest: $(EXAMPLES)/attest $(EXAMPLES)/attest-host
example-counter: $(EXAMPLES)/counter
example-sqlite: $(EXAMPLES)/sqlite
example-web: $(EXAMPLES)/lighttpd | test-packages

EXAMPLE_RUNS := $(addprefix example-,hello attest counter sqlite web)
.PHONY: examples $(EXAMPLE_RUNS)
examples: $(EXAMPLE_PROGRAMS)
$(EXAMPLE_RUNS): example-%: all
	@examples/$*/run.sh $(if $(filter web,$*),$(PORT))

PRODUCTS += $(EXAMPLES)/hello
TEST_PRODUCTS += $(filter-out $(PRODUCTS),$(EXAMPLE_PROGRAMS))
