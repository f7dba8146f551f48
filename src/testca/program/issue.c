/* The commands "issue" and "token". */
#include "base/i18n.h"
#include "testca/program/command.h"

static const Choice roles[] = {
  { "person", DDC_TEST_PERSON },
  { "head", DDC_TEST_HEAD },
  { "employee", DDC_TEST_EMPLOYEE },
  { "system", DDC_TEST_SYSTEM },
  { "authentication", DDC_TEST_AUTHENTICATION },
  { "tsa", DDC_TEST_TSA },
  { "responder", DDC_TEST_RESPONDER },
  { NULL },
};

static char *
join_lines (GStrv lines)
{
  return lines != NULL ? g_strjoinv ("\n", lines) : NULL;
}

int
command_issue (const Command *command, GStrv arguments, GError **error)
{
  g_autofree char *role_name = NULL, *algorithm = NULL, *from = NULL, *until = NULL;
  g_autofree char *name = NULL, *patronymic = NULL, *iin = NULL, *organization = NULL, *bin = NULL;
  g_auto (GStrv) attributes = NULL;
  g_auto (GStrv) extension_lines = NULL;
  const GOptionEntry options[] = {
    TEXT_OPTION ("role", &role_name, _ ("What the certificate is for"), "ROLE"),
    TEXT_OPTION ("algorithm", &algorithm, _ ("The kind of key"), "NAME"),
    TEXT_OPTION ("name", &name, _ ("Surname and first name"), "TEXT"),
    TEXT_OPTION ("patronymic", &patronymic, _ ("Patronymic"), "TEXT"),
    TEXT_OPTION ("iin", &iin, _ ("The person's IIN"), "DIGITS"),
    TEXT_OPTION ("organization", &organization, _ ("The organization's name"), "TEXT"),
    TEXT_OPTION ("bin", &bin, _ ("The organization's BIN"), "DIGITS"),
    TEXT_OPTION ("not-before", &from, _ ("Start of validity"), "TIME"),
    TEXT_OPTION ("not-after", &until, _ ("End of validity"), "TIME"),
    { "subject", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &attributes,
      _ ("An attribute of a subject written in full"), "TYPE=VALUE" },
    { "extension", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &extension_lines,
      _ ("Add, replace or remove an extension"), "NAME=VALUE" },
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) operands = command_parse (command, options, arguments, 2, error);
  int role = 0;
  if (operands == NULL || !command_choose (roles, role_name, &role, error))
    return EXIT_FAILURE;

  g_autofree char *family = algorithm != NULL ? g_ascii_strdown (algorithm, -1) : NULL;
  g_autofree char *subject = join_lines (attributes);
  g_autofree char *extensions = join_lines (extension_lines);
  DdcTestCertificate certificate = {
    .role = (DdcTestRole)role,
    .family = family,
    .name = name,
    .patronymic = patronymic,
    .iin = iin,
    .organization = organization,
    .bin = bin,
    .subject = subject,
    .extensions = extensions,
  };
  if (!command_parse_time (from, &certificate.not_before, error)
      || !command_parse_time (until, &certificate.not_after, error))
    return EXIT_FAILURE;

  g_autoptr (DdcTestFolder) folder = ddc_test_folder_open (operands[0], error);
  g_autoptr (DdcTestParty) user =
    folder != NULL ? ddc_test_user_issue (folder, operands[1], &certificate, error) : NULL;
  return user != NULL ? EXIT_SUCCESS : EXIT_FAILURE;
}

int
command_token (const Command *command, GStrv arguments, GError **error)
{
  g_autofree char *label = NULL, *store_name = NULL;
  const GOptionEntry options[] = {
    TEXT_OPTION ("label", &label, _ ("The token's label; a new one makes a new token"), "TEXT"),
    TEXT_OPTION ("store", &store_name, _ ("What holds the token"), "auto|own|softhsm"),
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) operands = command_parse (command, options, arguments, 2, error);
  DdcPracticeStore store;
  if (operands == NULL || !command_choose_store (store_name, &store, error))
    return EXIT_FAILURE;

  g_autoptr (DdcTestFolder) folder = ddc_test_folder_open (operands[0], error);
  g_autoptr (DdcTestParty) user =
    folder != NULL ? ddc_test_user_load (folder, operands[1], error) : NULL;
  if (user == NULL
      || !ddc_test_user_put_on_token (folder, user, operands[1],
                                      label != NULL ? label : DDC_TEST_TOKEN, store, error))
    return EXIT_FAILURE;
  return EXIT_SUCCESS;
}
