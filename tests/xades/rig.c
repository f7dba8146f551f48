#include "tests/xades/rig.h"

#include "base/bytes.h"
#include "base/time.h"

#include <openssl/pem.h>
#include <string.h>

static GHashTable *rigs;

static void
add_crl (DdcEvidence *evidence, const DdcTestParty *issuer)
{
  g_autoptr (GBytes) der = DDC_TEST_CRL (issuer, .this_update = ddc_time_now () - DDC_SECOND);
  g_autoptr (DdcCrl) crl = ddc_crl_new (der, NULL);
  ddc_evidence_add_crl (evidence, crl);
}

static Rig *
rig_new (const char *family)
{
  g_autoptr (GError) error = NULL;
  Rig *rig = g_new0 (Rig, 1);
  rig->fixture = test_fixture_new (family, TEST_FIXTURE_SERVICES);
  const DdcTestCa *ca = rig->fixture->ca;
  g_autoptr (DdcTestParty) second =
    test_fixture_issue (rig->fixture, &(DdcTestCertificate){ .family = "ecdsa" });
  rig->signer = ddc_test_party_signer (ca->user);
  rig->second = ddc_test_party_signer (second);
  rig->chain = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_certificate_unref);
  g_ptr_array_add (rig->chain, ddc_certificate_new (ca->issuing->der, NULL));
  rig->crls = ddc_evidence_new ();
  ddc_evidence_add_certificate (rig->crls, rig->chain->pdata[0]);
  add_crl (rig->crls, ca->root);
  add_crl (rig->crls, ca->issuing);

  DdcValidation *validation = &rig->extension.validation;
  validation->policy = rig->stb = ddc_policy_load ("stb", &error);
  g_assert_no_error (error);
  rig->basic = ddc_policy_load ("basic", NULL);
  validation->trust = ddc_trust_load (rig->fixture->config, NULL);
  validation->services = ddc_services_new (rig->fixture->config, validation->trust, NULL);
  rig->extension.warnings = g_ptr_array_new_with_free_func (g_free);
  return rig;
}

static void
rig_free (Rig *rig)
{
  g_ptr_array_unref (rig->extension.warnings);
  ddc_services_unref (rig->extension.validation.services);
  ddc_trust_unref (rig->extension.validation.trust);
  ddc_policy_unref (rig->stb);
  ddc_policy_unref (rig->basic);
  ddc_evidence_unref (rig->crls);
  g_ptr_array_unref (rig->chain);
  ddc_signer_unref (rig->signer);
  ddc_signer_unref (rig->second);
  test_fixture_free (rig->fixture);
  g_free (rig);
}

Rig *
rig_get (const char *family)
{
  if (!g_hash_table_contains (rigs, family))
    g_hash_table_insert (rigs, g_strdup (family), rig_new (family));
  Rig *rig = g_hash_table_lookup (rigs, family);
  test_fixture_set_faults (rig->fixture, "");
  g_ptr_array_set_size (rig->extension.warnings, 0);
  return rig;
}

DdcXadesRequest
rig_request (const Rig *rig, DdcLevel level, DdcXadesPackaging packaging)
{
  return (DdcXadesRequest){ .signer = rig->signer,
                            .chain = rig->chain,
                            .level = level,
                            .packaging = packaging,
                            .extension = &rig->extension };
}

GBytes *
rig_sign (const DdcXadesRequest *request, const char *text)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = test_bytes (text);
  g_autoptr (DdcContent) content = ddc_content_new (bytes);
  char name[] = "a.xml";
  g_autoptr (GBytes) bare = ddc_xades_sign (request, &(DdcXadesObject){ name, content }, 1, &error);
  g_assert_no_error (error);

  const char *files[] = { name, text, NULL };
  const DdcXadesSources sources = rig_sources (files);
  GBytes *file = ddc_xades_extend (bare, 0, &sources, request->level, request->extension, &error);
  g_assert_no_error (error);
  return file;
}

GBytes *
rig_sign_order (const Rig *rig, DdcLevel level)
{
  const DdcXadesRequest request = rig_request (rig, level, DDC_XADES_ENVELOPED);
  return rig_sign (&request, RIG_ORDER);
}

GBytes *
rig_extend (const Rig *rig, GBytes *file, const DdcXadesSources *sources, DdcLevel level)
{
  g_autoptr (GError) error = NULL;
  GBytes *raised = ddc_xades_extend (file, -1, sources, level, &rig->extension, &error);
  g_assert_no_error (error);
  return raised;
}

static DdcContent *
find_file (const char *name, gpointer data)
{
  for (const char **file = data; *file != NULL; file += 2)
    if (g_str_equal (file[0], name))
      {
        g_autoptr (GBytes) bytes = test_bytes (file[1]);
        return ddc_content_new (bytes);
      }
  return NULL;
}

DdcXadesSources
rig_sources (const char **files)
{
  return (DdcXadesSources){ .find = find_file, .find_data = (gpointer)files };
}

static DdcSignatureReport *
judge (const DdcValidation *validation, GBytes *file, guint index, const DdcXadesSources *sources)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, sources, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (index, <, signatures->len);
  return ddc_validate_signature (validation, signatures->pdata[index]);
}

DdcSignatureReport *
rig_judge (const Rig *rig, GBytes *file, guint index, const DdcXadesSources *sources)
{
  const DdcValidation validation = { rig->extension.validation.trust, rig->basic, 0, rig->crls };
  return judge (&validation, file, index, sources);
}

DdcSignatureReport *
rig_judge_alone (const Rig *rig, GBytes *file, const DdcEvidence *evidence)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcCertificate) root = ddc_certificate_new (rig->fixture->ca->root->der, NULL);
  ddc_trust_add (trust, root, DDC_ANCHOR_TEST);
  return judge (&(DdcValidation){ trust, rig->stb, 0, evidence }, file, 0, NULL);
}

void
rig_assert_status (const DdcSignatureReport *report, DdcStatus status)
{
  if (report->status != status)
    g_error ("%s, not %s: %s", ddc_status_name (report->status), ddc_status_name (status),
             report->reason);
}

void
rig_expect (const Rig *rig, GBytes *file, DdcStatus status, const char *part)
{
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, NULL);
  rig_assert_status (report, status);
  test_assert_contains (report->reason, part);
}

const char *
rig_attribute (const DdcSignatureReport *report, const char *name)
{
  for (guint i = 0; i < report->attributes->len; i++)
    {
      const DdcAttributeReport *attribute = report->attributes->pdata[i];
      if (g_str_equal (attribute->name, name))
        return attribute->value;
    }
  return NULL;
}

gboolean
rig_warns (const GPtrArray *warnings, const char *part)
{
  for (guint i = 0; i < warnings->len; i++)
    if (strstr (warnings->pdata[i], part) != NULL)
      return TRUE;
  return FALSE;
}

static GString *
string_of (GBytes *file)
{
  return g_string_new_len (g_bytes_get_data (file, NULL), (gssize)g_bytes_get_size (file));
}

GBytes *
rig_replace (GBytes *file, const char *from, const char *to)
{
  GString *text = string_of (file);
  test_assert_contains (text->str, from);
  g_string_replace (text, from, to, 1);
  return g_string_free_to_bytes (text);
}

char *
rig_excerpt (GBytes *file, const char *start, const char *end)
{
  g_autoptr (GString) text = string_of (file);
  const char *first = strstr (text->str, start);
  const char *last = first != NULL ? strstr (first, end) : NULL;
  if (last == NULL)
    g_error ("%s...%s is not in: %s", start, end, text->str);
  return g_strndup (first, (gsize)(last - first) + strlen (end));
}

gboolean
rig_contains (GBytes *file, const char *part)
{
  return memmem (ddc_bytes_data (file), g_bytes_get_size (file), part, strlen (part)) != NULL;
}

gboolean
rig_xmlsec_accepts (const Rig *rig, GBytes *file, guint index)
{
  g_autofree char *root = test_fixture_path (rig->fixture, "root.pem");
  g_autofree char *issuing = test_fixture_path (rig->fixture, "issuing.pem");
  g_autofree char *node = g_strdup_printf ("(//*[local-name()='Signature'])[%u]", index + 1);
  g_autofree char *output = NULL;
  test_write ("checked.xml", file);
  int status = test_run (&output, "xmlsec1", "--verify", "--trusted-pem", root, "--untrusted-pem",
                         issuing, "--node-xpath", node, "--id-attr:Id", "Object", "--id-attr:Id",
                         "SignatureValue", "checked.xml", NULL);
  g_test_message ("%s", output);
  return status == 0;
}

GBytes *
rig_xmlsec_sign (const Rig *rig, const char *document, const char *method, const char *references,
                 const char *objects)
{
  g_autofree char *signature = g_strdup_printf (
    "<ds:Signature xmlns:ds='" RIG_DSIG "' Id='s'><ds:SignedInfo>"
    "<ds:CanonicalizationMethod Algorithm='%s'/><ds:SignatureMethod "
    "Algorithm='http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256'/>%s</ds:SignedInfo>"
    "<ds:SignatureValue/><ds:KeyInfo><ds:X509Data/></ds:KeyInfo>%s</ds:Signature>",
    method != NULL ? method : "http://www.w3.org/2001/10/xml-exc-c14n#", references, objects);
  g_autoptr (GBytes) bare = test_bytes (document);
  g_autoptr (GBytes) template = rig_replace (bare, "@", signature);
  test_write ("template.xml", template);

  const DdcTestParty *user = rig->fixture->ca->user;
  BIO *pem = BIO_new_file ("user.pem", "w");
  g_assert_true (PEM_write_bio_PrivateKey (pem, user->key, NULL, NULL, 0, NULL, NULL));
  g_assert_true (PEM_write_bio_X509 (pem, user->x509));
  BIO_free (pem);

  g_autofree char *output = NULL;
  if (test_run (&output, "xmlsec1", "--sign", "--privkey-pem", "user.pem,user.pem", "--id-attr:Id",
                "body", "--id-attr:Id", "SignedProperties", "--output", "signed.xml",
                "template.xml", NULL)
      != 0)
    g_error ("xmlsec1: %s", output);
  return test_read ("signed.xml");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  rigs = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)rig_free);
  add_corpus_tests ();
  add_parsing_tests ();
  add_level_tests ();
  add_signing_tests ();
  add_transform_tests ();
  add_coverage_tests ();
  add_property_tests ();
  int status = g_test_run ();
  g_hash_table_unref (rigs);
  return status;
}
