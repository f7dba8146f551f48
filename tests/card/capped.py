"""capped.py MIB COMMAND...: runs it with a minute of CPU, and fails if its peak memory is over MIB."""
import os
import resource
import subprocess
import sys

resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
os.environ['ASAN_OPTIONS'] = os.environ.get('ASAN_OPTIONS', '') + ':quarantine_size_mb=1'
status = subprocess.call(sys.argv[2:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f'peak {usage.ru_maxrss >> 10} MiB, CPU {usage.ru_utime + usage.ru_stime:.2f} s',
      file=sys.stderr)
sys.exit(status if usage.ru_maxrss >> 10 <= int(sys.argv[1]) else 125)
