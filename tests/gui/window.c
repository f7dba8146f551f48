#include "tests/gui/rig.h"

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
