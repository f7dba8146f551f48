#include "card/doctor.h"

#include "base/i18n.h"
#include "base/time.h"
#include "card/key.h"

#define EXPIRY_NOTICE (30 * DDC_DAY)

static void
examine_module (DdcExamination *exam, const DdcModule *module)
{
  DdcFinding *finding =
    module->problem != NULL
      ? ddc_examination_note (exam, "modules", DDC_HEALTH_WARNING,
                              _ ("Reinstall that module, or remove it from the configuration."),
                              "%s", module->problem->message)
      : ddc_examination_note (exam, "modules", DDC_HEALTH_GOOD, NULL,
                              _ ("The token module %s works."), module->name);
  ddc_finding_add_detail (finding, "path: %s", module->path);
  ddc_finding_add_detail (finding, "library: %s, %s, %s", module->manufacturer, module->description,
                          module->version);
}

static void
add_numbers (DdcFinding *finding, const char *label, const GArray *numbers)
{
  g_autoptr (GString) text = g_string_new (NULL);
  for (guint i = 0; i < numbers->len; i++)
    g_string_append_printf (text, " 0x%" G_GINT64_MODIFIER "x",
                            g_array_index (numbers, guint64, i));
  ddc_finding_add_detail (finding, "%s:%s", label, text->str);
}

/* Whether the key can sign today. */
static gboolean
examine_key (DdcExamination *exam, const DdcTokenKey *key, GPtrArray *details)
{
  g_autoptr (DdcCertificate) certificate = ddc_certificate_new (key->certificate, NULL);
  if (certificate == NULL)
    return FALSE;

  g_autoptr (DdcCertificateInfo) info = ddc_certificate_info_new (certificate);
  g_autofree char *label = ddc_certificate_label (certificate);
  const char *const words[] = { key->uri,   info->subject,      label,     info->name,  info->iin,
                                key->label, info->organization, info->bin, info->serial };
  for (gsize i = 0; i < G_N_ELEMENTS (words); i++)
    ddc_examination_hide (exam, words[i]);

  DdcTime now = ddc_time_now ();
  gboolean current = ddc_certificate_is_valid_at (certificate, now);
  g_ptr_array_add (details,
                   g_strdup_printf ("key: %s (%s), keyUsage 0x%x, %s, %s", info->algorithm,
                                    ddc_certificate_key_oid (certificate), info->key_usage,
                                    ddc_certificate_is_nca (certificate) ? "NCA" : "other CA",
                                    current ? "current" : "not current"));
  if (key->problem != NULL)
    ddc_examination_note (exam, "tokens", DDC_HEALTH_WARNING, NULL, "%s", key->problem->message);
  if (key->problem != NULL || !current || !ddc_certificate_is_for_signing (certificate))
    return FALSE;

  if (info->not_after - now < EXPIRY_NOTICE)
    ddc_examination_note (exam, "tokens", DDC_HEALTH_WARNING,
                          _ ("Get a new key from its certification authority."), "%s",
                          _ ("A signing certificate expires within 30 days."));
  if (exam->signer == NULL)
    exam->signer = g_steal_pointer (&certificate);
  return TRUE;
}

static DdcFinding *
judge_token (DdcExamination *exam, const DdcToken *token, guint usable)
{
  g_autofree char *name = g_strdup_printf ("%s %s", token->manufacturer, token->model);
  const char *pin_warning = ddc_token_pin_warning (token->flags);

  if (token->problem != NULL)
    return ddc_examination_note (exam, "tokens", DDC_HEALTH_PROBLEM,
                                 _ ("Take the token out and plug it in again."), "%s",
                                 token->problem->message);
  if (usable == 0)
    return ddc_examination_note (
      exam, "tokens", DDC_HEALTH_WARNING,
      _ ("If it holds a current NCA key, its module does not show that key. Sign with a key file, "
         "and send us the output of: ddcard doctor --json"),
      _ ("The token %s shows no key that can sign."), name);
  if (pin_warning != NULL)
    return ddc_examination_note (
      exam, "tokens", token->flags & DDC_TOKEN_PIN_LOCKED ? DDC_HEALTH_PROBLEM : DDC_HEALTH_WARNING,
      NULL, "%s: %s", name, pin_warning);
  return ddc_examination_note (exam, "tokens", DDC_HEALTH_GOOD, NULL,
                               _ ("The token %s is ready. Keys that can sign: %u."), name, usable);
}

static void
examine_token (DdcExamination *exam, const DdcToken *token, const GPtrArray *keys)
{
  g_autoptr (GPtrArray) details = g_ptr_array_new_with_free_func (g_free);
  guint usable = 0;
  for (guint i = 0; i < keys->len; i++)
    {
      const DdcTokenKey *key = keys->pdata[i];
      usable += key->token == token && examine_key (exam, key, details) ? 1 : 0;
    }
  for (guint i = 0; i < token->ca_certificates->len; i++)
    ddc_evidence_add_bytes (exam->pool, token->ca_certificates->pdata[i], NULL);

  ddc_examination_hide (exam, token->uri);
  ddc_examination_hide (exam, token->serial);
  if (!g_str_equal (token->label, token->model) && !g_str_equal (token->label, token->manufacturer))
    ddc_examination_hide (exam, token->label);

  DdcFinding *finding = judge_token (exam, token, usable);
  ddc_finding_add_detail (finding, "module: %s", token->module->name);
  ddc_finding_add_detail (finding, "certificates: %u", token->certificate_count);
  add_numbers (finding, "key types", token->key_types);
  add_numbers (finding, "mechanisms", token->mechanisms);
  for (guint i = 0; i < details->len; i++)
    ddc_finding_add_detail (finding, "%s", (const char *)details->pdata[i]);
}

void
ddc_examine_tokens (DdcExamination *exam)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcTokenList) list =
    ddc_tokens_list (ddc_context_config (exam->context), NULL, exam->cancellable, &error);
  if (list == NULL)
    {
      ddc_examination_note (exam, "modules", DDC_HEALTH_PROBLEM, NULL, "%s", error->message);
      return;
    }

  for (guint i = 0; i < list->modules->len; i++)
    examine_module (exam, list->modules->pdata[i]);
  if (list->modules->len == 0)
    ddc_examination_note (exam, "modules", DDC_HEALTH_WARNING,
                          _ ("Install the PKCS#11 module of the token's maker, and name it under "
                             "[tokens] modules in the configuration."),
                          "%s", _ ("No token module is installed; only key files can sign."));

  for (guint i = 0; i < list->tokens->len; i++)
    examine_token (exam, list->tokens->pdata[i], list->keys);
  if (list->tokens->len == 0)
    ddc_examination_note (exam, "tokens", DDC_HEALTH_WARNING,
                          _ ("Plug the token in, and see that the pcscd service runs."), "%s",
                          _ ("No token is found."));
}
