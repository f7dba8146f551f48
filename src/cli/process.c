#include "cli/process.h"

#include "ddcard.h"

#include <malloc.h>
#include <semaphore.h>
#include <signal.h>

/* With glibc's 128 KiB, each stream that zlib packs grows the heap and shrinks it again. */
#define HEAP_STEP (4 << 20)

static sem_t woken;
static volatile sig_atomic_t interrupt;
static GCancellable *cancellable;
static GThread *watcher;

static void
on_signal (int number)
{
  interrupt = number;
  sem_post (&woken);
}

/* Cancelling takes locks, which a signal handler must not. */
static gpointer
watch (G_GNUC_UNUSED gpointer data)
{
  while (sem_wait (&woken) != 0)
    continue;
  if (interrupt != 0)
    g_cancellable_cancel (cancellable);
  return NULL;
}

GCancellable *
process_start (void)
{
  static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
  const struct sigaction handler = { .sa_handler = on_signal,
                                     .sa_flags = (int)(SA_RESETHAND | SA_RESTART) };

#ifdef M_TOP_PAD
  mallopt (M_TOP_PAD, HEAP_STEP);
#endif
  ddc_forbid_core_dumps ();
  /* A write beyond "ulimit -f" is then an error that can be reported. */
  signal (SIGXFSZ, SIG_IGN);

  sem_init (&woken, 0, 0);
  cancellable = g_cancellable_new ();
  watcher = g_thread_new ("signals", watch, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    {
      struct sigaction inherited;
      if (sigaction (signals[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
        sigaction (signals[i], &handler, NULL);
    }
  return cancellable;
}

void
process_finish (void)
{
  sem_post (&woken);
  g_thread_join (watcher);
  g_clear_object (&cancellable);
  if (interrupt != 0)
    raise (interrupt);
}
