# What `dorami bundle` runs. Debian 12 and 13 have releases of mkfs.erofs that lay an image out
# differently, so every host builds the same one.
CLI_SOURCES += $(BUNDLE_SOURCES)

EROFS_UTILS := $(DEPS)/src/erofs-utils
MKFS := $(BUILD)/bundle/mkfs.erofs
MKFS_PARTS := bitops blobchunk block_list cache compress compress_hints compressor \
	compressor_deflate config data decompress dedupe dedupe_ext dir diskbuf exclude fragments \
	hashmap inode io kite_deflate namei rebuild sha256 super tar uuid uuid_unparse xattr xxhash zmap
MKFS_OBJECTS := $(call objects,host,$(MKFS_PARTS:%=$(EROFS_UTILS)/lib/%.c) $(EROFS_UTILS)/mkfs/main.c)
$(MKFS_OBJECTS): EXTRA_FLAGS += -w -g0 -DHAVE_CONFIG_H -Icli/bundle/mkfs -I$(EROFS_UTILS)/include

$(MKFS): $(MKFS_OBJECTS)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(host_CC) $(LDFLAGS) -s $^ -o $@.tmp && mv $@.tmp $@

BUNDLE_SCRIPTS := $(addprefix $(BUILD)/bundle/,archive.sh packages.sh byte-code.sh)
$(BUILD)/bundle/archive.sh: scripts/archive.sh
$(BUILD)/bundle/packages.sh: cli/bundle/packages.sh
$(BUILD)/bundle/byte-code.sh: cli/bundle/byte-code.sh
$(BUNDLE_SCRIPTS):
	@install -D $< $@.tmp && mv $@.tmp $@

# All that a rule needs to make a bundle.
BUNDLE_TOOLS := $(BUILD)/bin/dorami $(MKFS) $(BUNDLE_SCRIPTS)
DATA_FILES += $(MKFS) $(BUNDLE_SCRIPTS)
