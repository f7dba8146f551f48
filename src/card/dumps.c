#include "ddcard-key.h"

#include "base/file.h"

#include <fcntl.h>
#include <sys/resource.h>

/* Linux ignores the limit where it pipes dumps to a program, unless the limit is one byte; and no
 * file is that small. Where the hard limit is already 0, the filter keeps memory out of a dump.
 * PR_SET_DUMPABLE would do it all, but it also shuts out the desktop's portals. */
void
ddc_forbid_core_dumps (void)
{
  if (setrlimit (RLIMIT_CORE, &(struct rlimit){ 1, 1 }) != 0)
    setrlimit (RLIMIT_CORE, &(struct rlimit){ 0, 0 });

  ddc_autofd int filter = open ("/proc/self/coredump_filter", O_WRONLY | O_CLOEXEC);
  if (filter >= 0)
    ddc_fd_write_all (filter, (const guint8 *)"0", 1);
}
