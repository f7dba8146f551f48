#include "card/doctor.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/assemble.h"
#include "card/screen.h"
#include "card/visualize.h"
#include "crypto/provider.h"

#include <string.h>

/* Blanking anything shorter would hit ordinary words and numbers. */
#define SHORTEST_PRIVATE_WORD 3

static void
finding_free (DdcFinding *finding)
{
  g_free (finding->topic);
  g_free (finding->summary);
  g_free (finding->advice);
  g_strfreev (finding->details);
  g_free (finding);
}

DdcFinding *
ddc_examination_note (DdcExamination *exam, const char *topic, DdcHealth health, const char *advice,
                      const char *format, ...)
{
  DdcFinding *finding = g_new (DdcFinding, 1);
  va_list arguments;
  va_start (arguments, format);
  *finding = (DdcFinding){ g_strdup (topic), health, g_strdup_vprintf (format, arguments),
                           g_strdup (advice != NULL ? advice : ""), g_new0 (char *, 1) };
  va_end (arguments);
  g_ptr_array_add (exam->findings, finding);
  return finding;
}

void
ddc_finding_add_detail (DdcFinding *finding, const char *format, ...)
{
  guint count = g_strv_length (finding->details);
  va_list arguments;
  va_start (arguments, format);
  finding->details = g_renew (char *, finding->details, count + 2);
  finding->details[count] = g_strdup_vprintf (format, arguments);
  finding->details[count + 1] = NULL;
  va_end (arguments);
}

void
ddc_examination_hide (DdcExamination *exam, const char *word)
{
  if (word != NULL && strlen (word) >= SHORTEST_PRIVATE_WORD)
    g_ptr_array_add (exam->private_words, g_strdup (word));
}

static void
blank_out (const DdcExamination *exam, char **text)
{
  GString *clean = g_string_new (*text);
  for (guint i = 0; i < exam->private_words->len; i++)
    g_string_replace (clean, exam->private_words->pdata[i], "[...]", 0);
  g_free (*text);
  *text = g_string_free (clean, FALSE);
}

static void
examine_configuration (DdcExamination *exam)
{
  const char *const *warnings = ddc_context_warnings (exam->context);
  if (*warnings == NULL)
    ddc_examination_note (exam, "configuration", DDC_HEALTH_GOOD, NULL, "%s",
                          _ ("The configuration is in order."));
  for (; *warnings != NULL; warnings++)
    ddc_examination_note (exam, "configuration", DDC_HEALTH_WARNING,
                          _ ("Correct or remove that line; see ddcard.conf(5)."), "%s", *warnings);
}

static void
examine_trust (DdcExamination *exam)
{
  g_autoptr (GError) error = NULL;
  DdcTrust *trust = ddc_context_trust (exam->context, &error);
  if (trust == NULL)
    {
      ddc_examination_note (exam, "trust", DDC_HEALTH_PROBLEM,
                            _ ("Correct [trust] in the configuration."), "%s", error->message);
      return;
    }

  gsize count = 0;
  const DdcPin *pins = ddc_pins (&count);
  guint missing = 0, tests = 0;
  for (gsize i = 0; i < count; i++)
    missing += !pins[i].is_test && !pins[i].is_expired && pins[i].addresses[0] != NULL ? 1 : 0;

  g_autoptr (GPtrArray) at_hand = ddc_trust_certificates (trust, NULL);
  for (guint i = 0; i < at_hand->len; i++)
    {
      const DdcPin *pin = ddc_pin_find (at_hand->pdata[i]);
      missing -= pin && !pin->is_test && !pin->is_expired && pin->addresses[0] != NULL ? 1 : 0;
      tests += ddc_trust_anchor_kind (trust, at_hand->pdata[i]) == DDC_ANCHOR_TEST ? 1 : 0;
    }

  if (missing == 0)
    ddc_examination_note (exam, "trust", DDC_HEALTH_GOOD, NULL, "%s",
                          _ ("The certificates of the National Certification Authority are here."));
  else
    ddc_examination_note (exam, "trust", DDC_HEALTH_WARNING, _ ("Run: ddcard trust update"), "%s",
                          _ ("Certificates of the National Certification Authority are missing, so "
                             "signatures that do not carry them cannot be confirmed."));
  if (tests > 0)
    ddc_examination_note (exam, "trust", DDC_HEALTH_WARNING,
                          _ ("For real work, find it with \"ddcard trust list\" and remove it."),
                          "%s", _ ("A test root is trusted."));
}

static void
examine_fonts (DdcExamination *exam)
{
  g_autoptr (GError) error = NULL;
  const DdcCardOptions usual = { 0 };
  if (ddc_card_check_options (&usual, ddc_context_config (exam->context), &error))
    ddc_examination_note (exam, "fonts", DDC_HEALTH_GOOD, NULL, "%s",
                          _ ("The fonts and the settings for cards are in order."));
  else
    ddc_examination_note (exam, "fonts", DDC_HEALTH_PROBLEM, NULL, "%s", error->message);
}

static void
examine_converters (DdcExamination *exam)
{
  const DdcConfig *config = ddc_context_config (exam->context);
  g_autofree char *office = ddc_converter_find (DDC_CONVERTER_OFFICE, config);
  g_autofree char *browser = ddc_converter_find (DDC_CONVERTER_BROWSER, config);
  g_autofree char *rasterizer = g_find_program_in_path ("pdftoppm");
  const struct
  {
    const char *path, *name, *package, *loss;
  } programs[] = {
    { office, "LibreOffice", "libreoffice", _ ("Cards of office documents will show no pages.") },
    { browser, "Chromium", "chromium", _ ("Cards of HTML documents will show no pages.") },
    { rasterizer, "pdftoppm", "poppler-utils", _ ("QR codes cannot be read from a PDF scan.") },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (programs); i++)
    {
      g_autofree char *advice =
        g_strdup_printf (_ ("Install the package %s."), programs[i].package);
      if (programs[i].path != NULL)
        ddc_examination_note (exam, "converters", DDC_HEALTH_GOOD, NULL, _ ("%s is installed."),
                              programs[i].name);
      else
        ddc_examination_note (exam, "converters", DDC_HEALTH_WARNING, advice,
                              _ ("%s is not installed. %s"), programs[i].name, programs[i].loss);
    }
}

static void
examine_scanner (DdcExamination *exam)
{
  const DdcConfig *config = ddc_context_config (exam->context);
  g_autoptr (GError) error = NULL;
  if (ddc_config_text (config, "antivirus", "clamd") == NULL)
    return;
  if (ddc_screen_check_scanner (config, &error))
    ddc_examination_note (exam, "scanner", DDC_HEALTH_GOOD, NULL, "%s",
                          _ ("The virus scanner answers."));
  else
    ddc_examination_note (exam, "scanner", DDC_HEALTH_PROBLEM, NULL, "%s", error->message);
}

GPtrArray *
ddc_doctor (DdcContext *context, GCancellable *cancellable, GError **error)
{
  static void (*const checks[]) (DdcExamination *) = {
    examine_configuration, ddc_examine_tokens, examine_trust,   ddc_examine_services,
    examine_fonts,         examine_converters, examine_scanner,
  };
  g_autoptr (GPtrArray) findings = g_ptr_array_new_with_free_func ((GDestroyNotify)finding_free);
  g_autoptr (GPtrArray) private_words = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  DdcExamination exam = { context, cancellable, findings, private_words, NULL, pool };

  ddc_crypto_init ();
  ddc_examination_hide (&exam, g_get_home_dir ());
  for (gsize i = 0; i < G_N_ELEMENTS (checks) && !g_cancellable_is_cancelled (cancellable); i++)
    checks[i](&exam);
  g_clear_pointer (&exam.signer, ddc_certificate_unref);

  for (guint i = 0; i < findings->len; i++)
    {
      DdcFinding *finding = findings->pdata[i];
      blank_out (&exam, &finding->summary);
      blank_out (&exam, &finding->advice);
      for (GStrv detail = finding->details; *detail != NULL; detail++)
        blank_out (&exam, detail);
    }
  return ddc_check_not_cancelled (cancellable, error) ? g_steal_pointer (&findings) : NULL;
}
