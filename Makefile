# libbicgqoi and libdgmesh. `make help` lists the targets; the rules are in mk/.

version_part = $(shell sed -n 's/.*define BICGQOI_VERSION_$1 //p' include/bicgqoi/status.h)
VERSION := $(call version_part,MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)
SOVERSION := $(call version_part,MAJOR)

BUILD ?= build
PREFIX ?= /usr/local

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:

CORE_RULES := mk/config.mk mk/build.mk mk/test.mk
include $(CORE_RULES) $(filter-out $(CORE_RULES),$(sort $(wildcard mk/*.mk)))

.PHONY: all clean help
all: libraries programs ## Build the libraries and the programs

clean: ## Remove everything that was built
	rm -rf $(BUILD)

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile mk/*.mk | expand -t 20
