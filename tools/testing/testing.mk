# SPDX-License-Identifier: GPL-2.0

# Runs unittest files on the host, as a layer.
HOST_TESTS := tools/setup/need-packages python3 && \
	PYTHONPATH=tools/guest:tools /usr/bin/python3 -Bum guestlib.testing
