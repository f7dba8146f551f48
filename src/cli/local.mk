# The command line uses the public interface alone. It is linked with the library's objects rather
# than with the shared library, so that it starts sooner and runs from the build tree as it is.
bin_PROGRAMS += ddcard
ddcard_SOURCES = $(cli_commands) \
	src/cli/ask.c src/cli/ask.h src/cli/batch.c src/cli/batch.h src/cli/help.c src/cli/help.h \
	src/cli/inputs.c src/cli/inputs.h src/cli/invocation.c src/cli/invocation.h \
	src/cli/json.c src/cli/json.h src/cli/keys.c src/cli/keys.h src/cli/main.c \
	src/cli/option-table.c src/cli/option-table.h src/cli/print.c src/cli/print.h \
	src/cli/process.c src/cli/process.h src/cli/report.c src/cli/report.h \
	src/cli/seal.c src/cli/seal.h
cli_commands = src/cli/card.c src/cli/doctor.c src/cli/extend.c src/cli/extract.c \
	src/cli/recover.c src/cli/sign.c src/cli/timestamp.c src/cli/tokens.c src/cli/trust.c \
	src/cli/verify.c
ddcard_LDADD = libflows.la

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = completions/ddcard
zshcompletiondir = $(datadir)/zsh/vendor-completions
dist_zshcompletion_DATA = completions/_ddcard
