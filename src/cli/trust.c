#include "cli/json.h"
#include "cli/print.h"

#include <sysexits.h>

typedef struct
{
  const char *code;
  const char *words;
} Name;

static const Name kinds[] = {
  [DDC_ANCHOR_NONE] = { "issuing", N_ ("issuing authority") },
  [DDC_ANCHOR_ACCREDITED] = { "accredited", N_ ("accredited root") },
  [DDC_ANCHOR_OTHER] = { "other", N_ ("root, not known to be accredited") },
  [DDC_ANCHOR_TEST] = { "test", N_ ("test root, without legal force") },
};

static const Name origins[] = {
  [DDC_AUTHORITY_PINNED] = { "pinned", N_ ("built in") },
  [DDC_AUTHORITY_SYSTEM] = { "system", N_ ("added for all users") },
  [DDC_AUTHORITY_USER] = { "user", N_ ("added for this user") },
  [DDC_AUTHORITY_GIVEN] = { "given", N_ ("from the configuration or --trust") },
};

static void
print_authorities (const Invocation *invocation, const char *heading, const GPtrArray *authorities)
{
  if (heading != NULL && authorities->len > 0 && !invocation->json)
    print_line (0, "%s", heading);
  for (guint i = 0; i < authorities->len; i++)
    {
      const DdcAuthority *authority = authorities->pdata[i];
      const Name *kind = &kinds[authority->kind], *origin = &origins[authority->origin];

      if (invocation->json)
        {
          json_print (json_pack ("{s:o, s:s, s:s, s:s, s:o}", "name", json_text (authority->name),
                                 "sha256", authority->sha256, "kind", kind->code, "origin",
                                 origin->code, "certificate",
                                 json_certificate (authority->certificate)));
          continue;
        }
      print_line (0, "%s", authority->name);
      print_line (1, "%s; %s%s%s", _ (kind->words), _ (origin->words),
                  authority->certificate == NULL ? "; " : "",
                  authority->certificate == NULL ? _ ("its file is not on this machine") : "");
      print_line (1, "SHA-256: %s", authority->sha256);
    }
}

static int
list (Invocation *invocation, G_GNUC_UNUSED const char *operand, GError **error)
{
  g_autoptr (GPtrArray) authorities = ddc_authorities_list (invocation->context, error);

  if (authorities != NULL)
    print_authorities (invocation, NULL, authorities);
  return EX_OK;
}

static int
add (Invocation *invocation, const char *path, GError **error)
{
  DdcAnchorKind kind = invocation_has (invocation, "test")         ? DDC_ANCHOR_TEST
                       : invocation_has (invocation, "accredited") ? DDC_ANCHOR_ACCREDITED
                                                                   : DDC_ANCHOR_OTHER;
  g_autoptr (GPtrArray) added = ddc_authorities_add (invocation->context, path, kind,
                                                     invocation_has (invocation, "system"), error);

  if (added != NULL)
    print_authorities (invocation, _ ("Added:"), added);
  return EX_OK;
}

static int
remove_one (Invocation *invocation, const char *fingerprint, GError **error)
{
  g_autoptr (GPtrArray) removed = ddc_authorities_remove (
    invocation->context, fingerprint, invocation_has (invocation, "system"), error);

  if (removed != NULL)
    print_authorities (invocation, _ ("Removed:"), removed);
  return EX_OK;
}

static int
update (Invocation *invocation, G_GNUC_UNUSED const char *operand, GError **error)
{
  g_auto (GStrv) failures = NULL;
  g_autoptr (GPtrArray) present =
    ddc_authorities_update (invocation->context, invocation_has (invocation, "system"), &failures,
                            invocation->cancellable, error);
  int status = EX_OK;

  if (present == NULL)
    return status;
  print_authorities (invocation, _ ("Up to date:"), present);
  for (GStrv failure = failures; *failure != NULL; failure++)
    {
      g_autoptr (GError) problem = g_error_new_literal (DDC_ERROR, DDC_ERROR_SERVICE, *failure);
      status = print_error (invocation, NULL, NULL, problem);
    }
  return status;
}

static int
run (Invocation *invocation, GError **error)
{
  static const struct
  {
    const char *name;
    gboolean takes_operands;
    int (*run) (Invocation *invocation, const char *operand, GError **error);
  } actions[] = {
    { "list", FALSE, list },
    { "add", TRUE, add },
    { "remove", TRUE, remove_one },
    { "update", FALSE, update },
  };
  GStrv operand = invocation->operands + 1;

  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    if (g_str_equal (actions[i].name, invocation->operands[0])
        && actions[i].takes_operands == (*operand != NULL))
      {
        int status = actions[i].run (invocation, *operand, error);
        while (*operand != NULL && *++operand != NULL && *error == NULL)
          status = actions[i].run (invocation, *operand, error);
        return status;
      }
  return usage_error (error, _ ("Usage: ddcard %s [OPTION...] %s"), trust_command.name,
                      trust_command.operands);
}

const Command trust_command = {
  .name = "trust",
  .operands = "list | add CERT... | remove SHA256... | update",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups = GROUP_TRUST,
  .summary = N_ ("Show or change the trusted certification authorities"),
  .description = N_ ("The roots of the National Certification Authority are built in by their "
                     "SHA-256; update downloads their certificates. Any other root is trusted only "
                     "after add. For remove, the first 8 digits of a SHA-256 are enough."),
  .run = run,
};
