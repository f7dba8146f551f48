/* XML signatures. */
#include "tests/fuzz/target.h"

#include "xades/xades.h"

static DdcContent *
find_document (const char *name, G_GNUC_UNUSED gpointer data)
{
  g_assert_true (*name != '/' && !g_str_has_prefix (name, "../") && strstr (name, "/../") == NULL);
  return fuzz_text_content (FUZZ_DOCUMENT);
}

static const DdcXadesSources sources = { .find = find_document };

static gboolean
run_xades (GBytes *input)
{
  if (!ddc_xades_detect (input))
    return FALSE;
  DdcXadesPackaging packaging;
  g_autoptr (GPtrArray) objects = ddc_xades_objects (input, &sources, &packaging, NULL);
  g_autoptr (GPtrArray) signatures = ddc_xades_read (input, &sources, NULL);
  return fuzz_judge (signatures, input);
}

static GBytes *
sign (const FuzzWorld *world, const DdcXadesRequest *request)
{
  g_autoptr (GError) error = NULL;
  DdcXadesObject object = { .name = (char[]){ "order.xml" }, .content = world->document };
  g_autoptr (GBytes) bare = ddc_xades_sign (request, &object, 1, &error);
  g_assert_no_error (error);
  GBytes *extended =
    ddc_xades_extend (bare, 0, &sources, request->level, &world->extension, &error);
  g_assert_no_error (error);
  return extended;
}

static void
sample_xades (GPtrArray *samples)
{
  static const struct
  {
    DdcLevel level;
    DdcXadesPackaging packaging;
  } kinds[] = {
    { DDC_LEVEL_B_B, DDC_XADES_ENVELOPED },
    { DDC_LEVEL_B_LTA, DDC_XADES_ENVELOPED },
    { DDC_LEVEL_E_X1, DDC_XADES_DETACHED },
    { DDC_LEVEL_E_X_L2, DDC_XADES_ENVELOPING },
  };
  g_autoptr (FuzzWorld) world = fuzz_world_new ("ecdsa");
  DdcXadesRequest request = { .signer = world->signer, .extension = &world->extension };
  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    {
      request.level = kinds[i].level;
      request.packaging = kinds[i].packaging;
      g_ptr_array_add (samples, sign (world, &request));
    }

  request.level = DDC_LEVEL_B_B;
  request.claims = world->claims;
  request.manifest = TRUE;
  g_autoptr (GBytes) claiming = sign (world, &request);
  DdcXadesRequest counter = { .signer = world->signer, .level = DDC_LEVEL_B_B };
  g_autoptr (GError) error = NULL;
  g_ptr_array_add (samples, ddc_xades_countersign (&counter, claiming, 0, &sources, &error));
  g_assert_no_error (error);
}

const FuzzTarget fuzz_xades = { "xades", run_xades, sample_xades };
