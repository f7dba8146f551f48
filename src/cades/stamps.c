/* What each time stamp of a signer is over, and what it therefore proves to have existed. */
#include "cades/reading.h"

#include "base/i18n.h"
#include "cades/references.h"
#include "crypto/digest.h"

/* Each may cover all the others, so the work grows with the square. */
#define STAMP_LIMIT 256

gboolean
ddc_cades_imprint_matches (const DdcStamp *stamp, DdcContent *message)
{
  const DdcReference *imprint = stamp->token->imprint;
  g_autoptr (GBytes) digest =
    imprint->digest != NULL ? ddc_digest_content (imprint->digest, message, NULL) : NULL;
  return digest != NULL && g_bytes_equal (digest, imprint->value);
}

static void
cover_countersignature (DdcStamp *stamp, const DdcDer *value)
{
  g_autoptr (DdcSignerInfo) info = ddc_signer_info_new (value);
  if (info == NULL)
    return;
  ddc_stamp_cover (stamp, info->value);
  const GArray *sets[] = { info->signed_attributes, info->unsigned_attributes };
  for (gsize i = 0; i < G_N_ELEMENTS (sets); i++)
    for (guint j = 0; j < sets[i]->len; j++)
      ddc_cades_cover_attribute (stamp, &g_array_index (sets[i], DdcAttribute, j));
}

void
ddc_cades_cover_attribute (DdcStamp *stamp, const DdcAttribute *attribute)
{
  g_autoptr (DdcTimestamp) token = ddc_cades_token (attribute);
  ddc_stamp_cover_token (stamp, token);
  if (g_str_equal (attribute->oid, DDC_OID_COUNTERSIGNATURE))
    cover_countersignature (stamp, &attribute->value);
  if (g_str_equal (attribute->oid, DDC_OID_REVOCATION_REFERENCES))
    ddc_cades_list_proof_hashes (&attribute->value, stamp->covered_references);
  if (g_str_equal (attribute->oid, DDC_OID_REVOCATION_VALUES))
    {
      g_autoptr (DdcEvidence) values = ddc_evidence_new ();
      ddc_cms_collect_attribute (attribute, values);
      ddc_stamp_cover_evidence (stamp, values);
    }
}

/* The attributes under a stamp of KIND, in order, without tokens that are later than UNTIL. */
static GArray *
stamped_attributes (const DdcSignerInfo *info, DdcStampKind kind, DdcTime until)
{
  static const char *const order[] = {
    DDC_OID_SIGNATURE_STAMP,
    DDC_OID_CERTIFICATE_REFERENCES,
    DDC_OID_REVOCATION_REFERENCES,
  };
  GArray *found = g_array_new (FALSE, FALSE, sizeof (DdcAttribute));
  for (gsize i = kind == DDC_STAMP_REFERENCES ? 1 : 0; i < G_N_ELEMENTS (order); i++)
    for (guint j = 0; j < info->unsigned_attributes->len; j++)
      {
        const DdcAttribute *each = &g_array_index (info->unsigned_attributes, DdcAttribute, j);
        if (!g_str_equal (each->oid, order[i]))
          continue;
        g_autoptr (DdcTimestamp) token = until != G_MAXINT64 ? ddc_cades_token (each) : NULL;
        if (token == NULL || token->time <= until)
          g_array_append_val (found, *each);
      }
  return found;
}

/* 9.4.10 as written takes the tag and length of the signature too; software in use does not. */
static DdcContent *
references_message (const DdcSignerInfo *info, DdcStampKind kind, const GArray *attributes)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  if (kind == DDC_STAMP_SIGNATURE_AND_REFERENCES)
    ddc_der_put_raw (writer, info->value);
  const guint8 *last = NULL;
  for (guint i = 0; i < attributes->len; i++)
    {
      const DdcDer *whole = &g_array_index (attributes, DdcAttribute, i).whole;
      g_autoptr (GBytes) type_and_values = ddc_der_body (whole);
      if (whole->start != last)
        ddc_der_put_raw (writer, type_and_values);
      last = whole->start;
    }
  g_autoptr (GBytes) message = ddc_der_finish (writer);
  return ddc_content_new (message);
}

DdcContent *
ddc_cades_references_message (const DdcSignerInfo *info, DdcStampKind kind)
{
  g_autoptr (GArray) attributes = stamped_attributes (info, kind, G_MAXINT64);
  return references_message (info, kind, attributes);
}

static void
read_references_stamp (const DdcSignerInfo *info, DdcStamp *stamp)
{
  g_autoptr (GArray) attributes = stamped_attributes (info, stamp->kind, G_MAXINT64);
  g_autoptr (DdcContent) message = references_message (info, stamp->kind, attributes);
  if (!ddc_cades_imprint_matches (stamp, message))
    {
      /* The signature may have been stamped once more since. */
      g_array_unref (attributes);
      ddc_content_unref (message);
      attributes = stamped_attributes (info, stamp->kind, stamp->token->time);
      message = references_message (info, stamp->kind, attributes);
    }

  ddc_stamp_add_message (stamp, message);
  if (stamp->kind == DDC_STAMP_SIGNATURE_AND_REFERENCES)
    ddc_stamp_cover (stamp, info->value);
  for (guint i = 0; i < attributes->len; i++)
    ddc_cades_cover_attribute (stamp, &g_array_index (attributes, DdcAttribute, i));
}

static DdcStamp *
read_stamp (const DdcCadesSigner *signer, const DdcAttribute *attribute, DdcStampKind kind)
{
  g_autoptr (GBytes) token = ddc_der_bytes (&attribute->value);
  DdcStamp *stamp = ddc_stamp_new (kind, token);
  if (stamp->token == NULL)
    return stamp;

  if (kind == DDC_STAMP_CONTENT)
    {
      if (signer->content != NULL)
        ddc_stamp_add_message (stamp, signer->content);
    }
  else if (kind == DDC_STAMP_SIGNATURE)
    {
      ddc_stamp_add_message_bytes (stamp, signer->info->value);
      ddc_stamp_cover (stamp, signer->info->value);
    }
  else if (kind != DDC_STAMP_ARCHIVE)
    read_references_stamp (signer->info, stamp);
  else if (g_str_equal (attribute->oid, DDC_OID_ARCHIVE_STAMP))
    ddc_cades_read_archive_stamp (signer, stamp);
  else
    ddc_cades_read_archive_stamp_v2 (signer, attribute, stamp);
  return stamp;
}

static int
compare_stamps (gconstpointer a, gconstpointer b)
{
  const DdcStamp *first = *(const DdcStamp *const *)a;
  const DdcStamp *second = *(const DdcStamp *const *)b;
  DdcTime one = first->token != NULL ? first->token->time : DDC_TIME_NONE;
  DdcTime other = second->token != NULL ? second->token->time : DDC_TIME_NONE;
  return one != other ? (one > other) - (one < other) : (int)first->kind - (int)second->kind;
}

/* A content stamp counts only among the signed attributes, and any other only among the rest. */
static void
read_set (const DdcCadesSigner *signer, const GArray *attributes, DdcSignature *signature)
{
  gboolean is_signed = attributes == signer->info->signed_attributes;
  for (guint i = 0; i < attributes->len; i++)
    {
      const DdcAttribute *attribute = &g_array_index (attributes, DdcAttribute, i);
      DdcStampKind kind;
      if (!ddc_cades_stamp_kind (attribute->oid, &kind) || (kind == DDC_STAMP_CONTENT) != is_signed)
        continue;
      if (signature->stamps->len == STAMP_LIMIT)
        {
          ddc_signature_add_fault (signature, DDC_STATUS_GENERIC,
                                   _ ("The signature has more than %d time stamps."), STAMP_LIMIT);
          return;
        }
      g_ptr_array_add (signature->stamps, read_stamp (signer, attribute, kind));
    }
}

void
ddc_cades_read_stamps (const DdcCadesSigner *signer, DdcSignature *signature)
{
  read_set (signer, signer->info->signed_attributes, signature);
  read_set (signer, signer->info->unsigned_attributes, signature);
  g_ptr_array_sort (signature->stamps, compare_stamps);
}
