#include "pkcs11/mechanism.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"

gboolean
ddc_mechanism_choose (const DdcModuleSpec *spec, const GArray *offered, const DdcKeyFamily *family,
                      gboolean pss, CK_MECHANISM_TYPE *mechanism, GError **error)
{
  const char *name = pss ? DDC_MECHANISM_PSS_NAME : family->name;
  const guint64 *configured = g_hash_table_lookup (spec->mechanisms, name);
  if (configured != NULL)
    {
      *mechanism = (CK_MECHANISM_TYPE)*configured;
      return TRUE;
    }

  *mechanism = pss ? CKM_RSA_PKCS_PSS : family->pkcs11_mechanism;
  if (*mechanism == 0)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                     _ ("ddcard cannot sign with %s keys on a token. Choose another key."),
                     family->title);
  for (guint i = 0; i < offered->len; i++)
    if (g_array_index (offered, guint64, i) == *mechanism)
      return TRUE;

  g_autofree char *module = ddc_text_printable (spec->name);
  return ddc_fail (error, DDC_ERROR_TOKEN,
                   _ ("The module %s does not offer mechanism 0x%lX, which signs with %s keys. Use "
                      "the module of the token's vendor directly, not through p11-kit's server. If "
                      "the vendor gives the mechanism another number, write \"mechanisms = "
                      "%s:NUMBER\" under [module %s] in the configuration."),
                   module, *mechanism, pss ? "RSA-PSS" : family->title, name, module);
}

GBytes *
ddc_mechanism_parameter (const DdcSignRequest *request)
{
  if (request->pss)
    {
      CK_RSA_PKCS_PSS_PARAMS pss = { request->digest->pkcs11_mechanism, request->digest->pkcs11_mgf,
                                     request->digest->size };
      return g_bytes_new (&pss, sizeof pss);
    }

  /* STB 34.101.78: a bign signature covers the OID of its hash. */
  if (request->family->kind == DDC_KEY_BIGN)
    {
      g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
      ddc_der_put_oid (writer, request->digest->oid);
      return ddc_der_finish (writer);
    }
  return NULL;
}
