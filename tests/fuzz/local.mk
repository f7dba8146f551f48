fuzz_sources = tests/fuzz/target.c tests/fuzz/target.h tests/fuzz/cades.c tests/fuzz/documents.c \
	tests/fuzz/local-input.c tests/fuzz/pades.c tests/fuzz/qr.c tests/fuzz/services.c \
	tests/fuzz/xades.c

unit_tests += tests/fuzz/replay
tests_fuzz_replay_SOURCES = tests/fuzz/replay.c $(fuzz_sources)
EXTRA_DIST += $(wildcard $(srcdir)/tests/fuzz/findings/*/*)

# Built by scripts/fuzz alone, with clang.
EXTRA_PROGRAMS = tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/driver.c tests/fuzz/mutate.c tests/fuzz/mutate.h \
	$(fuzz_sources)
tests_fuzz_fuzzer_LDFLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer
