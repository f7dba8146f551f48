/* Signatures made by other software: the CAdES rows of the shared corpus, and NIST PKITS. */
#include "base/bytes.h"
#include "base/time.h"
#include "cades/cades.h"
#include "cades/edit.h"
#include "tests/support/support.h"
#include "validate/report.h"

#define PKITS "/usr/lib/python3/dist-packages/cryptography_vectors/x509/PKITS_data"

typedef enum
{
  COLUMN_PATH,
  COLUMN_DOCUMENT,
  COLUMN_SIGNATURES,
  COLUMN_INTACT,
  COLUMN_LEVEL,
  COLUMN_STAMPS_INTACT,
} Column;

static GBytes *
read_corpus (const char *name)
{
  g_autofree char *path = g_build_filename ("corpus/ades", name, NULL);
  return test_shared_bytes (path);
}

typedef struct
{
  gboolean intact, stamps_intact;
  guint stamps;
} Tally;

static void
tally (Tally *sum, const DdcSignatureReport *report)
{
  g_assert_cmpint (report->status, !=, DDC_STATUS_OK);
  sum->intact = sum->intact && report->intact;
  for (guint i = 0; i < report->timestamps->len; i++, sum->stamps++)
    {
      const DdcStampReport *stamp = report->timestamps->pdata[i];
      sum->stamps_intact = sum->stamps_intact && stamp->intact;
      g_test_message ("  %s stamp: %s", ddc_stamp_kind_name (stamp->kind), stamp->reason);
    }
  for (guint i = 0; i < report->countersignatures->len; i++)
    tally (sum, report->countersignatures->pdata[i]);
}

/* With no anchor, so that nothing may pass. */
static char *
judge (const DdcCms *cms, DdcContent *document)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("stb", NULL);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, document);
  Tally sum = { TRUE, TRUE };
  for (guint i = 0; i < signatures->len; i++)
    {
      g_autoptr (DdcSignatureReport) report =
        ddc_validate_signature (&(DdcValidation){ trust, policy }, signatures->pdata[i]);
      g_test_message ("  level %s", ddc_level_name (report->level));
      tally (&sum, report);
    }
  return g_strdup_printf ("%u %s %s", signatures->len, sum.intact ? "yes" : "no",
                          sum.stamps == 0     ? "-"
                          : sum.stamps_intact ? "yes"
                                              : "no");
}

/* Adding an attribute and taking it out again goes through the whole writer. */
static void
check_bytes_survive (const DdcCms *cms)
{
  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (cms, cms->signers->len - 1);
  g_autoptr (GBytes) value = g_bytes_new_static ("\x05\x00", 2);
  ddc_cades_edit_add_attribute (edit, "2.999.9", value);
  g_assert_true (ddc_cades_has (ddc_cades_edit_signer (edit), "2.999.9"));
  ddc_cades_edit_remove_attributes (edit, "2.999.9");
  g_assert_true (g_bytes_equal (edit->cms->bytes, cms->bytes));
}

static void
check_row (char **row)
{
  g_test_message ("%s, upstream level %s", row[COLUMN_PATH], row[COLUMN_LEVEL]);
  g_autoptr (GBytes) file = read_corpus (row[COLUMN_PATH]);
  g_autoptr (GBytes) data =
    g_str_equal (row[COLUMN_DOCUMENT], "-") ? NULL : read_corpus (row[COLUMN_DOCUMENT]);
  g_autoptr (DdcContent) document = data != NULL ? ddc_content_new (data) : NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcCms) cms = ddc_cms_new_from_file (file, &error);
  g_assert_no_error (error);

  g_autofree char *found = judge (cms, document);
  g_autofree char *expected =
    g_strjoin (" ", row[COLUMN_SIGNATURES], row[COLUMN_INTACT], row[COLUMN_STAMPS_INTACT], NULL);
  if (!g_str_equal (found, expected))
    g_test_fail_printf ("%s: expected %s, found %s", row[COLUMN_PATH], expected, found);
  check_bytes_survive (cms);
}

static void
test_manifest (void)
{
  g_autoptr (GBytes) manifest = read_corpus ("MANIFEST.tsv");
  if (manifest == NULL)
    return;
  g_autofree char *text =
    g_strndup ((const char *)ddc_bytes_data (manifest), g_bytes_get_size (manifest));
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  guint count = 0;
  for (char **line = lines; *line != NULL; line++)
    if (g_str_has_prefix (*line, "cades/"))
      {
        g_auto (GStrv) row = g_strsplit (*line, "\t", -1);
        check_row (row);
        count++;
      }
  g_assert_cmpuint (count, >, 0);
}

static gboolean
mail_passes (const char *name, const DdcValidation *validation)
{
  g_autofree char *path = g_build_filename (PKITS, "smime", name, NULL);
  g_autoptr (GBytes) file = test_read (path);
  g_autoptr (DdcContent) document = NULL;
  g_autoptr (DdcCms) cms = ddc_cades_from_smime (file, &document);
  g_assert_nonnull (cms);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, document);
  g_assert_cmpuint (signatures->len, ==, 1);
  g_autoptr (DdcSignatureReport) report = ddc_validate_signature (validation, signatures->pdata[0]);
  if (report->status != DDC_STATUS_OK && g_str_has_prefix (name, "SignedValid"))
    g_test_message ("%s: %s", name, report->reason);
  return report->status == DDC_STATUS_OK;
}

static void
test_pkits (void)
{
  g_autoptr (GDir) folder = g_dir_open (PKITS "/smime", 0, NULL);
  if (folder == NULL)
    {
      g_test_skip ("python3-cryptography-vectors is not installed");
      return;
    }
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_assert_true (ddc_trust_add_path (trust, PKITS "/certs/TrustAnchorRootCertificate.crt",
                                     DDC_ANCHOR_OTHER, NULL));
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("basic", NULL);
  const DdcValidation validation = { trust, policy, ddc_time_parse ("2020-01-01T00:00:00Z") };

  guint valid = 0;
  guint passed = 0;
  guint invalid = 0;
  for (const char *name; (name = g_dir_read_name (folder)) != NULL;)
    if (g_str_has_prefix (name, "SignedValid"))
      {
        valid++;
        passed += mail_passes (name, &validation) ? 1 : 0;
      }
    else if (g_str_has_prefix (name, "SignedInvalid"))
      {
        invalid++;
        if (mail_passes (name, &validation))
          g_test_fail_printf ("%s passed", name);
      }
  g_test_message ("%u of %u valid messages passed; %u invalid ones tried", passed, valid, invalid);
  g_assert_cmpuint (invalid, >=, 114);
  g_assert_cmpuint (passed, >=, 86);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/cades/corpus-agrees-with-its-manifest", test_manifest);
  g_test_add_func ("/cades/pkits", test_pkits);
  return g_test_run ();
}
