script_tests += tests/cli/main-path.sh tests/cli/signing.sh tests/cli/cards.sh \
	tests/cli/disguises.sh tests/cli/cades.sh tests/cli/nca.sh tests/cli/batches.sh \
	tests/cli/program.sh tests/cli/services.sh tests/cli/knocks.sh tests/cli/viewers.sh
EXTRA_DIST += tests/cli/common.sh tests/cli/servers.py tests/cli/terminal.py tests/cli/two-faced.py
unit_tests += tests/cli/interface
