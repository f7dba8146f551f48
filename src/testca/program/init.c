#include "base/i18n.h"
#include "testca/program/command.h"

#include <stdio.h>

static gboolean
add_users (DdcTestFolder *folder, gboolean with_token, DdcPracticeStore store, GError **error)
{
  g_autoptr (DdcTestParty) first =
    ddc_test_user_issue (folder, DDC_TEST_FIRST_USER, &(DdcTestCertificate){ 0 }, error);

  return first != NULL && ddc_test_users_add_others (folder, error)
         && (!with_token
             || ddc_test_user_put_on_token (folder, first, DDC_TEST_FIRST_USER, DDC_TEST_TOKEN,
                                            store, error));
}

int
command_init (const Command *command, GStrv arguments, GError **error)
{
  g_autofree char *algorithm = NULL, *store_name = NULL;
  gboolean no_token = FALSE;
  const GOptionEntry options[] = {
    TEXT_OPTION ("algorithm", &algorithm, _ ("The kind of key"), "gost512|gost2004|rsa|ecdsa|..."),
    TEXT_OPTION ("store", &store_name, _ ("What holds the token"), "auto|own|softhsm"),
    { "no-token", 0, 0, G_OPTION_ARG_NONE, &no_token, _ ("Make key files only") },
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) operands = command_parse (command, options, arguments, 1, error);
  DdcPracticeStore store;
  if (operands == NULL || !command_choose_store (store_name, &store, error))
    return EXIT_FAILURE;

  g_autofree char *family = g_ascii_strdown (algorithm != NULL ? algorithm : "gost512", -1);
  g_autoptr (DdcTestFolder) folder = ddc_test_folder_create (operands[0], family, error);
  if (folder == NULL)
    return EXIT_FAILURE;
  if (!add_users (folder, !no_token, store, error))
    {
      ddc_test_folder_destroy (folder);
      return EXIT_FAILURE;
    }

  g_autofree char *shown = ddc_text_printable (operands[0]);
  printf (_ ("The practice CA is in %s, and its PIN in the file \"pin\" there.\n"), shown);
  return EXIT_SUCCESS;
}
