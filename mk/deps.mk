# System packages, by their Debian names.

BUILD_PACKAGES := gcc g++ binutils pkg-config libblas-dev liblapack-dev libmetis-dev libsuperlu-dev zlib1g-dev \
	libcunit1-dev libinih-dev locales
LINT_PACKAGES := clang-format clang-tidy libomp-dev flake8 mypy libclang-rt-dev cmake
RELEASE_PACKAGES := clang libomp-dev libclang-rt-dev cmake git doxygen abigail-tools gcovr
REFERENCE_PACKAGES := gmsh python3-meshio
BENCH_PACKAGES := python3-dolfin python3-petsc4py python3-meshio python3-scipy libopenblas-dev mpi-default-bin

.PHONY: deps deps-lint deps-release deps-reference deps-bench deps-first
deps: ## Install what the build and the tests need
	@sh mk/install-packages.sh $(BUILD_PACKAGES)

deps-lint: ## Install what `make lint` needs
	@sh mk/install-packages.sh $(LINT_PACKAGES)

deps-release: ## Install what race, fuzz, test-dist, docs, coverage and abi-check need
	@sh mk/install-packages.sh $(RELEASE_PACKAGES)

deps-reference: ## Install what `make check-reference` needs
	@sh mk/install-packages.sh $(REFERENCE_PACKAGES)

deps-bench: ## Install the peers of `make bench`
	@sh mk/install-packages.sh $(BENCH_PACKAGES)

# In `make -j deps demo`, nothing is compiled before the packages are there.
deps-first: $(filter deps,$(MAKECMDGOALS))
