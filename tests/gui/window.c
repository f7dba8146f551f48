#include "tests/gui/rig.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* GTK's file and print dialogs and GIO leak, through stacks too short for a suppression. Every
 * other check of the sanitizers stays on. */
__attribute__ ((visibility ("default"))) int
__lsan_is_turned_off (void)
{
  return 1;
}
#endif

static void
skip (void)
{
  g_test_skip ("Xvfb is not installed");
}

int
main (int argc, char **argv)
{
  if (rig_init (&argc, &argv))
    {
      add_signing_tests ();
      add_checking_tests ();
      add_settings_tests ();
      add_kiosk_tests ();
    }
  else
    g_test_add_func ("/gui", skip);
  return g_test_run ();
}
