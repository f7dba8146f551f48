# "make bench" measures speed against other programs; see docs/performance.md.
EXTRA_DIST += tests/bench/bench.py tests/bench/bare_checks.py
.PHONY: bench
bench: all
	@test -z "$(SANITIZER_FLAGS)" || { echo "Measure a build without sanitizers." >&2; exit 1; }
	/usr/bin/python3 -B $(srcdir)/tests/bench/bench.py "$(abspath $(BENCH_BINDIR))" \
		"$(abspath $(BENCH_DOCUMENT))" $(BENCH_ROWS)
BENCH_BINDIR = .
BENCH_DOCUMENT = $(srcdir)/../shared/corpus/documents/concept-12-pages.pdf
