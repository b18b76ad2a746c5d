# Reading bundles. Both lists need $(SHA3_SOURCES) or $(CRYPTO_SOURCES) beside them.
BARE_BUNDLE_SOURCES := $(addprefix lib/bundle/,tree.c inode.c folder.c hash_riscv.S)
BUNDLE_SOURCES := $(addprefix lib/bundle/,tree.c inode.c folder.c hash.c hash_riscv.S file.c)
