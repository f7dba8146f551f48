/* Signatures made by other people's software, against the manifests of the shared corpus. */
#include "tests/xades/rig.h"

typedef struct
{
  const char *folder, *table, *prefix;
} Corpus;

static const char *
cell (GStrv header, GStrv row, const char *column)
{
  for (guint i = 0; header[i] != NULL && row[i] != NULL; i++)
    if (g_str_equal (header[i], column))
      return row[i];
  return "-";
}

static DdcContent *
open_content (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GBytes) bytes = test_read (path);
  return ddc_content_new (bytes);
}

/* The manifest gives levels as the EU's DSS names them. */
static const char *
level_of (const char *upstream)
{
  static const char *const names[][2] = {
    { "XAdES_BES", "e-bes" },
    { "XAdES_EPES", "e-epes" },
    { "XAdES_C", "e-c" },
    { "XAdES_A", "e-a" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_str_equal (upstream, names[i][0]))
      return names[i][1];
  return NULL;
}

static void
check_row (const char *folder, GStrv header, GStrv row)
{
  g_autoptr (GError) error = NULL;
  const char *detached = cell (header, row, "detached_document");
  g_autoptr (DdcContent) document = *detached != '-' ? open_content (folder, detached) : NULL;
  g_autofree char *path = g_build_filename (folder, row[0], NULL);
  g_autoptr (GBytes) file = test_read (path);
  g_assert_true (ddc_xades_detect (file));
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, &(DdcXadesSources){ document }, &error);
  g_assert_no_error (error);

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("stb", NULL);
  gboolean intact = TRUE;
  gboolean stamps_intact = TRUE;
  guint stamps = 0;
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignature *signature = signatures->pdata[i];
      g_autoptr (DdcSignatureReport) report =
        ddc_validate_signature (&(DdcValidation){ trust, policy }, signature);
      g_test_message ("%s: %s %s; %s", row[0], ddc_level_name (report->level),
                      ddc_status_name (report->status), report->covers);
      /* The corpus lacks the files that one manifest lists. */
      if (signature->fault != DDC_STATUS_SIGNED_DATA_NOT_FOUND)
        g_assert_cmpstr (signature->fault_reason, ==, NULL);
      g_assert_cmpint (report->status, !=, DDC_STATUS_OK);
      intact &= report->intact;
      for (guint j = 0; j < report->countersignatures->len; j++)
        intact &= ((const DdcSignatureReport *)report->countersignatures->pdata[j])->intact;
      for (guint j = 0; j < report->timestamps->len; j++, stamps++)
        stamps_intact &= ((const DdcStampReport *)report->timestamps->pdata[j])->intact;
      if (level_of (cell (header, row, "level")) != NULL)
        g_assert_cmpstr (ddc_level_name (report->level), ==,
                         level_of (cell (header, row, "level")));
    }

  g_assert_cmpuint (signatures->len, ==,
                    g_ascii_strtoull (cell (header, row, "signatures"), NULL, 10));
  g_assert_cmpstr (intact ? "yes" : "no", ==, cell (header, row, "intact"));
  if (*cell (header, row, "timestamps_intact") != '-')
    g_assert_cmpstr (stamps > 0 && stamps_intact ? "yes" : "no", ==,
                     cell (header, row, "timestamps_intact"));
}

static void
agrees_with_the_table (gconstpointer data)
{
  const Corpus *corpus = data;
  g_autofree char *folder = test_shared_path (corpus->folder);
  if (folder == NULL)
    return;
  g_autofree char *path = g_build_filename (folder, corpus->table, NULL);
  g_autofree char *text = NULL;
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_auto (GStrv) header = g_strsplit (lines[0], "\t", -1);
  guint count = 0;
  for (char **line = lines; *line != NULL; line++)
    if (g_str_has_prefix (*line, corpus->prefix))
      {
        g_auto (GStrv) row = g_strsplit (*line, "\t", -1);
        check_row (folder, header, row);
        count++;
      }
  g_assert_cmpuint (count, >, 0);
}

static DdcSignatureReport *
judge_untrusted (GBytes *file)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("kz", NULL);
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, NULL, NULL);
  return ddc_validate_signature (&(DdcValidation){ trust, policy }, signatures->pdata[0]);
}

static void
reads_a_soap_message (void)
{
  g_autoptr (GBytes) file = test_shared_bytes ("corpus/kz/xml/rsa_wsse_soap.xml");
  if (file == NULL)
    return;
  g_autoptr (DdcSignatureReport) report = judge_untrusted (file);
  g_assert_true (report->intact);
  rig_assert_status (report, DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND);
  g_assert_true (g_pattern_match_simple ("only /*:Envelope/*:Body", report->covers));
}

static void
a_missing_certificate_is_not_called_a_forgery (void)
{
  g_autoptr (GBytes) file = test_shared_bytes ("corpus/ades/xades/xades-no-keyinfo-sign-cert.xml");
  if (file == NULL)
    return;
  g_autoptr (DdcSignatureReport) report = judge_untrusted (file);
  rig_assert_status (report, DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND);
}

static void
notices_an_edit_under_a_gost_signature (void)
{
  g_autoptr (GBytes) file = test_shared_bytes ("corpus/kz/xml/gost512_a.xml");
  if (file == NULL)
    return;
  g_autoptr (GBytes) edited = rig_replace (file, "<ds:Signature ", "1<ds:Signature ");
  g_autoptr (DdcSignatureReport) report = judge_untrusted (edited);
  g_assert_false (report->intact);
  rig_assert_status (report, DDC_STATUS_HASH_FAILURE);
}

void
add_corpus_tests (void)
{
  static const Corpus ades = { "corpus/ades", "MANIFEST.tsv", "xades/" };
  static const Corpus kz = { "corpus/kz", "EXPECTED.tsv", "xml/" };
  g_test_add_data_func ("/corpus/agrees-on-european-signatures", &ades, agrees_with_the_table);
  g_test_add_data_func ("/corpus/agrees-on-nca-signatures", &kz, agrees_with_the_table);
  g_test_add_func ("/corpus/reads-a-soap-message", reads_a_soap_message);
  g_test_add_func ("/corpus/a-missing-certificate-is-not-called-a-forgery",
                   a_missing_certificate_is_not_called_a_forgery);
  g_test_add_func ("/corpus/notices-an-edit-under-a-gost-signature",
                   notices_an_edit_under_a_gost_signature);
}
