/* Raising a signature's level (STB 34.101.80, 8.1.3 to 8.1.5, section 7 and annex A). */
#include "xades/edit.h"

#include "base/error.h"
#include "base/i18n.h"
#include "xades/markup.h"
#include "xades/values.h"

#include <string.h>

/* What a level has besides a stamp on the signature. */
typedef enum
{
  REFERENCES = 1 << 0,
  STAMP_ON_ALL = 1 << 1,
  STAMP_ON_REFERENCES = 1 << 2,
  VALUES = 1 << 3,
  ARCHIVE = 1 << 4,
} Need;

static const guint needs[] = {
  [DDC_LEVEL_B_LT] = VALUES,
  [DDC_LEVEL_B_LTA] = VALUES | ARCHIVE,
  [DDC_LEVEL_E_C] = REFERENCES,
  [DDC_LEVEL_E_X1] = REFERENCES | STAMP_ON_ALL,
  [DDC_LEVEL_E_X2] = REFERENCES | STAMP_ON_REFERENCES,
  [DDC_LEVEL_E_X_LONG] = REFERENCES | VALUES,
  [DDC_LEVEL_E_X_L1] = REFERENCES | STAMP_ON_ALL | VALUES,
  [DDC_LEVEL_E_X_L2] = REFERENCES | STAMP_ON_REFERENCES | VALUES,
  [DDC_LEVEL_E_A] = VALUES | ARCHIVE,
};

typedef struct
{
  DdcXadesEdit *edit;
  DdcExtension extension; /* the caller's, with POOL as its evidence */
  DdcEvidence *pool;      /* grows, so that the values are the very ones referred to */
  DdcCertificate *signer;
} Raising;

/* An archive stamp may use a hash that XML has no name for. */
static const DdcDigest *
digest_for_markup (const Raising *raising)
{
  const DdcDigest *digest = ddc_extension_digest (&raising->extension, raising->signer);
  return digest->uri != NULL ? digest : ddc_digest_by_name ("sha512");
}

static gboolean
add_stamp (Raising *raising, DdcStampKind kind, GError **error)
{
  const DdcSignature *signature = ddc_xades_edit_model (raising->edit, error);
  if (signature == NULL)
    return FALSE;
  return (kind != DDC_STAMP_ARCHIVE && ddc_signature_has_stamp (signature, kind))
         || ddc_xades_edit_stamp (raising->edit, kind, &raising->extension, raising->signer, error);
}

static DdcValidationData *
gather (Raising *raising, const DdcSignature *signature, GError **error)
{
  DdcValidationData *data = ddc_gather (&raising->extension, signature, error);
  if (data != NULL)
    ddc_evidence_merge (raising->pool, data->all);
  return data;
}

static gboolean
append (Raising *raising, const GString *markup, GError **error)
{
  return markup->len == 0 || ddc_xades_edit_append (raising->edit, markup->str, error);
}

static gboolean
add_references (Raising *raising, gboolean with_values, GError **error)
{
  const DdcSignature *signature = ddc_xades_edit_model (raising->edit, error);
  if (signature == NULL)
    return FALSE;
  gboolean has_certificates = ddc_signature_has_attribute (signature, "certificate-references");
  gboolean has_proofs = ddc_signature_has_attribute (signature, "revocation-references");
  if (has_certificates && has_proofs)
    return TRUE;
  g_autoptr (DdcValidationData) data = gather (raising, signature, error);
  if (data == NULL)
    return FALSE;

  g_autoptr (DdcEvidence) own = ddc_xades_data_for (data, raising->signer);
  g_autoptr (GString) markup = g_string_new (NULL);
  if (!has_certificates)
    ddc_xades_put_certificate_refs (markup, own, raising->signer, digest_for_markup (raising));
  if (!has_proofs)
    ddc_xades_put_revocation_refs (markup, own, digest_for_markup (raising));
  if (!with_values && raising->extension.referenced != NULL)
    ddc_evidence_merge (raising->extension.referenced, data->all);
  return append (raising, markup, error);
}

static void
collect_signers (const Raising *raising, DdcEvidence *evidence, const DdcValidationData *data,
                 const DdcSignature *signature)
{
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, raising->extension.validation.trust, data->all);
  g_autoptr (DdcEvidence) own = ddc_xades_data_for (data, signer);
  ddc_evidence_merge (evidence, own);
  for (guint i = 0; i < signature->countersignatures->len; i++)
    collect_signers (raising, evidence, data, signature->countersignatures->pdata[i]);
}

static const xmlNode *
last_stamp (const DdcXmlSignature *parts)
{
  const xmlNode *stamp = NULL;
  for (guint i = 0; i < parts->unsigned_properties->len; i++)
    {
      const xmlNode *property = parts->unsigned_properties->pdata[i];
      if (ddc_xml_is (property, DDC_IN_XADES, NULL)
          && ddc_xml_child (property, DDC_IN_XADES, "EncapsulatedTimeStamp") != NULL)
        stamp = property;
    }
  return stamp;
}

/* The signers' data go into CertificateValues and RevocationValues, of which there is one each.
 * The rest goes into TimeStampValidationData, right after the newest stamp (10.8.1). */
static gboolean
add_values (Raising *raising, GError **error)
{
  const DdcSignature *signature = ddc_xades_edit_model (raising->edit, error);
  g_autoptr (DdcValidationData) data =
    signature != NULL ? gather (raising, signature, error) : NULL;
  if (data == NULL)
    return FALSE;

  g_autoptr (DdcEvidence) carried = ddc_signature_all_evidence (signature);
  g_autoptr (GString) values = g_string_new (NULL);
  if (!ddc_signature_has_attribute (signature, "revocation-values")
      && !ddc_signature_has_stamp (signature, DDC_STAMP_ARCHIVE))
    {
      g_autoptr (DdcEvidence) own = ddc_evidence_new ();
      collect_signers (raising, own, data, signature);
      ddc_xades_put_revocation_values (values, own, signature->evidence);
      if (!ddc_signature_has_attribute (signature, "certificate-values"))
        {
          g_autoptr (GString) certificates = g_string_new (NULL);
          ddc_xades_put_certificate_values (certificates, own, signature->evidence);
          g_string_prepend (values, certificates->str);
          ddc_evidence_merge (carried, own);
        }
      for (guint i = 0; i < ddc_evidence_crls (own)->len; i++)
        ddc_evidence_add_crl (carried, ddc_evidence_crls (own)->pdata[i]);
      for (guint i = 0; i < ddc_evidence_ocsps (own)->len; i++)
        ddc_evidence_add_ocsp (carried, ddc_evidence_ocsps (own)->pdata[i]);
    }

  g_autoptr (GString) rest = g_string_new (NULL);
  ddc_xades_put_certificate_values (rest, data->missing, carried);
  ddc_xades_put_revocation_values (rest, data->missing, carried);
  DdcXmlSpot spot = { last_stamp (raising->edit->parts), DDC_XML_AFTER,
                      "<xades141:TimeStampValidationData" DDC_XMLNS_141 ">",
                      "</xades141:TimeStampValidationData>" };
  return (rest->len == 0 || ddc_xades_edit_insert (raising->edit, &spot, rest->str, error))
         && append (raising, values, error);
}

static gboolean
add_archive (Raising *raising, GError **error)
{
  g_autoptr (GString) markup = g_string_new (NULL);
  return ddc_xades_put_renewed_digests (markup, raising->edit->parts, digest_for_markup (raising),
                                        error)
         && append (raising, markup, error) && add_stamp (raising, DDC_STAMP_ARCHIVE, error)
         && add_values (raising, error);
}

static gboolean
add_all (Raising *raising, guint need, GError **error)
{
  return add_stamp (raising, DDC_STAMP_SIGNATURE, error)
         && (!(need & REFERENCES) || add_references (raising, (need & VALUES) != 0, error))
         && (!(need & STAMP_ON_ALL)
             || add_stamp (raising, DDC_STAMP_SIGNATURE_AND_REFERENCES, error))
         && (!(need & STAMP_ON_REFERENCES) || add_stamp (raising, DDC_STAMP_REFERENCES, error))
         && (!(need & VALUES) || add_values (raising, error))
         && (!(need & ARCHIVE) || add_archive (raising, error));
}

/* The signed properties, and references once added, decide between the baseline and annex A. */
static void
warn_of_other_level (const DdcExtension *extension, DdcLevel asked, DdcLevel reached)
{
  if (asked == reached || ddc_level_rank (reached) > ddc_level_rank (asked))
    return;
  g_autofree char *warning = g_strdup_printf (
    _ ("By the properties that it already had, the signature is now of level %s, not %s."),
    ddc_level_name (reached), ddc_level_name (asked));
  ddc_extension_warn (extension, warning);
}

static GBytes *
raise_one (GBytes *file, guint index, const DdcXadesSources *sources, DdcLevel level,
           const DdcExtension *extension, GError **error)
{
  DdcXmlSpot spot;
  g_autoptr (DdcXadesEdit) edit = ddc_xades_edit_new (file, sources, index, NULL, error);
  const DdcSignature *signature = edit != NULL ? ddc_xades_edit_model (edit, error) : NULL;
  if (signature == NULL || !ddc_extension_check_before (extension, signature, error)
      || !ddc_xades_edit_end (edit, &spot, error))
    return NULL;

  g_autoptr (GPtrArray) before = g_ptr_array_ref (edit->signatures);
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  if (extension->validation.evidence != NULL)
    ddc_evidence_merge (pool, extension->validation.evidence);
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, extension->validation.trust, pool);
  Raising raising = { edit, *extension, pool, signer };
  raising.extension.validation.evidence = pool;
  if (!add_all (&raising, needs[level], error))
    return NULL;

  signature = ddc_xades_edit_model (edit, error);
  if (signature == NULL
      || (before->len > 1 && !ddc_xades_check_unbroken (before, edit->signatures, error))
      || !ddc_extension_check_after (&raising.extension, signature, level, error))
    return NULL;
  warn_of_other_level (extension, level, signature->level);
  return g_bytes_ref (edit->file);
}

/* Sets OBSTACLE if the signature at INDEX is of a kind that nothing can be added to. */
static void
find_obstacle (GBytes *file, guint index, const DdcXadesSources *sources, GError **obstacle)
{
  DdcXmlSpot spot;
  g_autoptr (DdcXadesEdit) edit = ddc_xades_edit_new (file, sources, index, NULL, NULL);
  if (edit != NULL)
    ddc_xades_edit_end (edit, &spot, obstacle);
}

static GBytes *
raise_each (GBytes *file, const DdcXadesSources *sources, DdcLevel level,
            const DdcExtension *extension, GError **error)
{
  g_autoptr (DdcXml) xml = ddc_xml_parse (file, error);
  g_autoptr (GPtrArray) elements = xml != NULL ? ddc_xml_signature_elements (xml, error) : NULL;
  if (elements == NULL)
    return NULL;

  GBytes *raised = NULL;
  for (guint i = 0; i < elements->len; i++)
    {
      g_autoptr (GError) obstacle = NULL;
      find_obstacle (file, i, sources, &obstacle);
      if (obstacle != NULL)
        {
          g_autofree char *warning =
            g_strdup_printf (_ ("Signature %u was left as it is. %s"), i + 1, obstacle->message);
          ddc_extension_warn (extension, warning);
          continue;
        }
      g_autoptr (GBytes) last = raised != NULL ? raised : g_bytes_ref (file);
      raised = raise_one (last, i, sources, level, extension, error);
      if (raised == NULL)
        return NULL;
    }
  /* Where none can be raised, the first one's reason is the error. */
  return raised != NULL ? raised : raise_one (file, 0, sources, level, extension, error);
}

GBytes *
ddc_xades_extend (GBytes *file, int index, const DdcXadesSources *sources, DdcLevel level,
                  const DdcExtension *extension, GError **error)
{
  if (level == DDC_LEVEL_CARD)
    {
      ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("The level \"card\" is not a level of XAdES."));
      return NULL;
    }
  if (ddc_level_rank (level) < DDC_RANK_TIME)
    return g_bytes_ref (file);
  if (index >= 0)
    return raise_one (file, (guint)index, sources, level, extension, error);

  return raise_each (file, sources, level, extension, error);
}
