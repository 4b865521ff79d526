# Each target first installs whatever it needs. What it writes goes under out/.

VERSION := $(shell sed -n 's/^Version: *//p' DESCRIPTION)
TARBALL := out/fishcurves_$(VERSION).tar.gz
SETUP := sh tools/setup.sh
WORKSPACE := --release --locked --workspace --manifest-path src/rust/Cargo.toml

# Outside the checkout, so that R CMD build does not copy it and every install reuses it.
CARGO_TARGET_DIR ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/fishcurves/target
export CARGO_TARGET_DIR
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin
export R_LIBS := $(CURDIR)/out/library$(if $(R_LIBS),:$(R_LIBS))

ifneq ($(shell locale charmap 2> /dev/null),UTF-8)
export LC_ALL := $(if $(filter Darwin,$(shell uname -s)),en_US.UTF-8,C.UTF-8)
endif

.NOTPARALLEL:
.PHONY: help install demo test test-rust test-r lint rustfmt clippy lintr corpus tarball check \
	check-tarball check-git binary check-binary dist check-dist docs bench studies clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile

install: ## Install the package into out/library
	@$(SETUP) install
	@mkdir -p out/library
	R CMD INSTALL --library=out/library .

demo: install ## Fit a file of simulated fish, print the table and draw the figure
	@Rscript tools/demo.R

test: test-rust test-r lint ## Run the Rust tests, the R tests and the linters

# Under R CMD, cargo sees the same R as in an install, and so does not rebuild the binding.
test-rust: install
	R CMD cargo test $(WORKSPACE)

test-r: install
	@$(SETUP) test
	Rscript tools/test.R

lint: rustfmt clippy lintr ## Run rustfmt, clippy and lintr

rustfmt: install
	@$(SETUP) lint
	cargo fmt --all --check --manifest-path src/rust/Cargo.toml

clippy: install
	@$(SETUP) lint
	R CMD cargo clippy $(WORKSPACE) --all-targets -- -D warnings

lintr: install
	@$(SETUP) lint
	Rscript tools/lint.R

corpus: install ## Check the optima, answers and intervals on the data in $FISHCURVES_CORPUS
	@$(SETUP) test
	@sh tools/corpus.sh

tarball:
	@$(SETUP) install
	@$(SETUP) build
	@mkdir -p out
	cd out && R CMD build ..

check: tarball ## Run R CMD check --as-cran, without the network
	@$(SETUP) check
	sh tools/check.sh $(TARBALL)

check-tarball: tarball ## Install the tarball into an empty library and run the README's example
	Rscript tools/check-install.R tarball $(TARBALL)

check-git: ## The same for the last commit, with remotes::install_git()
	@$(SETUP) install
	@$(SETUP) build
	@$(SETUP) check
	Rscript tools/check-install.R git .

binary: tarball ## Build a package that installs without Rust on this platform, in out/binary
	Rscript tools/binary.R $(TARBALL) out/binary

check-binary: binary ## Install it into an empty library with no Rust, and run the README's example
	Rscript tools/check-install.R binary out/binary/fishcurves_*

dist: tarball ## Build a tarball that installs offline, in out/dist
	Rscript tools/dist.R $(TARBALL) out/dist

check-dist: dist ## Install that tarball from cold and run the README's example
	env -u CARGO_TARGET_DIR Rscript tools/check-install.R tarball out/dist/$(notdir $(TARBALL))

docs: ## Rewrite NAMESPACE and man/ with roxygen2
	@$(SETUP) install
	@$(SETUP) docs
	Rscript -e 'roxygen2::roxygenise(load_code = function(p) pkgload::load_all(p, helpers = FALSE)$$env)'

bench: install ## Time the package beside its peers
	@$(SETUP) bench
	Rscript bench/run.R

studies: install ## Run the simulation studies
	Rscript bench/studies.R

clean: ## Remove out/ and what an install leaves in src/
	sh cleanup
	rm -rf out src/*.o src/*.so src/*.dll
