# The other folders of lib/ have sources only, which their users list.
include lib/crypto/build.mk
include lib/bundle/build.mk
include lib/vault/build.mk
include lib/certificate/build.mk
