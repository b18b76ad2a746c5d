# libdorami, for this machine and for the guest. The command links the same sources.
SDK_SOURCES := $(sort $(wildcard sdk/*.c sdk/*/*.[cS]) runtime/host/errors.c $(BUNDLE_SOURCES) \
	$(CERTIFICATE_SOURCES))

EMBEDDED_RUNTIMES := $(foreach flavour,host guest,\
	$(call objects,$(flavour),sdk/launch/embedded_runtime.S))
$(EMBEDDED_RUNTIMES): EXTRA_FLAGS += -DRUNTIME_FILE='"$(BUILD)/runtime.bin"'
$(EMBEDDED_RUNTIMES): $(BUILD)/runtime.bin

# $(call link_library,TOOL_PREFIX). One object, in which only the dorami_ names are global.
define link_library
@mkdir -p $(@D)
@echo "  AR $@"
@$(1)ld -r $^ -o $(@:.a=.o)
@$(1)objcopy --wildcard --keep-global-symbol='dorami_*' $(@:.a=.o)
@rm -f $@.tmp && $(1)ar rcsD $@.tmp $(@:.a=.o) && rm $(@:.a=.o) && mv $@.tmp $@
endef

$(BUILD)/lib/libdorami.a: $(call objects,host,$(SDK_SOURCES) $(CRYPTO_SOURCES))
	$(call link_library,)

$(BUILD)/guest/libdorami.a: $(call objects,guest,$(SDK_SOURCES) $(CRYPTO_SOURCES))
	$(call link_library,$(CROSS))

# For use from the checkout: PKG_CONFIG_PATH=build/lib/pkgconfig, or build/guest/pkgconfig.
$(BUILD)/%/pkgconfig/dorami.pc: sdk/dorami.pc.in mk/toolchain.mk
	@mkdir -p $(@D)
	@sed -e 's|@PREFIX@|$${pcfiledir}/../../..|' -e 's|@LIBDIR@|$${pcfiledir}/..|' \
		-e 's|@VERSION@|$(VERSION)|' $< >$@.tmp && mv $@.tmp $@

PRODUCTS += $(BUILD)/runtime.bin \
	$(foreach folder,lib guest,$(addprefix $(BUILD)/$(folder)/,libdorami.a pkgconfig/dorami.pc))
