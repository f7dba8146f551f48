/* CMS signatures, with everything that CAdES puts in them. */
#include "tests/fuzz/target.h"

#include "cades/cades.h"

/* What goes into a card is cut out of the file, and must still be a signature. */
static void
check_split (const DdcCms *cms)
{
  g_autoptr (GPtrArray) parts = ddc_cades_split (cms, NULL);
  g_assert_cmpuint (parts->len, ==, cms->signers->len);
  for (guint i = 0; i < parts->len; i++)
    {
      g_autoptr (DdcCms) part = ddc_cms_new (parts->pdata[i], NULL);
      g_assert_true (part != NULL && part->signers->len == 1 && part->content == NULL);
    }
}

static gboolean
run_cades (GBytes *input)
{
  ddc_cms_sniff (input);
  g_autoptr (DdcContent) document = NULL;
  g_autoptr (DdcCms) cms = ddc_cades_from_smime (input, &document);
  if (cms == NULL)
    cms = ddc_cms_new_from_file (input, NULL);
  if (cms == NULL)
    return FALSE;
  if (document == NULL && cms->content == NULL)
    document = fuzz_text_content (FUZZ_DOCUMENT);

  check_split (cms);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, document);
  return fuzz_judge (signatures, input);
}

static DdcCms *
sign (const FuzzWorld *world, const DdcCadesRequest *request)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = ddc_cades_sign (request, world->document, &error);
  g_assert_no_error (error);
  return ddc_cms_new (bytes, NULL);
}

static GBytes *
as_smime (GBytes *cms)
{
  g_autofree char *text = g_base64_encode (g_bytes_get_data (cms, NULL), g_bytes_get_size (cms));
  g_autoptr (GString) message =
    g_string_new ("Content-Type: application/pkcs7-mime; smime-type=signed-data\r\n"
                  "Content-Transfer-Encoding: base64\r\n\r\n");
  for (gsize at = 0; at < strlen (text); at += 76)
    g_string_append_printf (message, "%.76s\r\n", text + at);
  return test_bytes (message->str);
}

static void
sample_cades (GPtrArray *samples)
{
  static const DdcLevel levels[] = { DDC_LEVEL_B_T, DDC_LEVEL_B_LTA, DDC_LEVEL_E_X1,
                                     DDC_LEVEL_E_X_L2, DDC_LEVEL_E_A };
  g_autoptr (FuzzWorld) world = fuzz_world_new ("ecdsa");
  g_autoptr (GError) error = NULL;
  DdcCadesRequest request = { .signer = world->signer, .extension = &world->extension };
  for (gsize i = 0; i < G_N_ELEMENTS (levels); i++)
    {
      request.level = levels[i];
      g_autoptr (DdcCms) bare = sign (world, &request);
      g_ptr_array_add (
        samples, ddc_cades_extend (bare, 0, world->document, levels[i], &world->extension, &error));
      g_assert_no_error (error);
    }

  request.level = DDC_LEVEL_B_B;
  request.attached = TRUE;
  request.claims = world->claims;
  request.claims.content_hint = "An order";
  request.claims.content_identifier = "1";
  request.claims.mime_type = NULL;
  g_autoptr (DdcCms) claiming = sign (world, &request);
  g_ptr_array_add (samples, as_smime (claiming->bytes));
  request.claims = (DdcClaims){ 0 };
  g_ptr_array_add (samples, ddc_cades_countersign (&request, claiming, 0, &error));
  g_assert_no_error (error);
}

const FuzzTarget fuzz_cades = { "cades", run_cades, sample_cades };
