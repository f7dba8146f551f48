#include "pki/crl.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "pki/fields.h"
#include "pki/name.h"
#include "pki/signed.h"

/* The last arcs of the entry extensions under 2.5.29 (RFC 5280, 5.3). */
typedef enum
{
  ENTRY_OTHER = 0,
  ENTRY_REASON = 21,
  ENTRY_HOLD_INSTRUCTION = 23,
  ENTRY_INVALIDITY_DATE = 24,
  ENTRY_CERTIFICATE_ISSUER = 29,
} EntryExtension;

typedef struct
{
  DdcDer serial, date, extensions;
} Entry;

struct DdcCrl
{
  GBytes *der;
  DdcSigned envelope;
  DdcDer inner_algorithm, issuer, entries, extensions, number;
  GBytes *issuer_key;
  DdcTime this_update, next_update;
  gboolean is_delta, is_indirect;
  char *unknown_critical;
};

const char *
ddc_reason_describe (DdcReason reason)
{
  static const char *const words[] = {
    [DDC_REASON_KEY_COMPROMISE] = N_ ("the key was compromised"),
    [DDC_REASON_CA_COMPROMISE] = N_ ("the CA's key was compromised"),
    [DDC_REASON_AFFILIATION_CHANGED] = N_ ("the holder's details changed"),
    [DDC_REASON_SUPERSEDED] = N_ ("replaced by a new certificate"),
    [DDC_REASON_CESSATION_OF_OPERATION] = N_ ("no longer in use"),
    [DDC_REASON_CERTIFICATE_HOLD] = N_ ("suspended"),
    [DDC_REASON_REMOVE_FROM_CRL] = N_ ("removed from the list"),
    [DDC_REASON_PRIVILEGE_WITHDRAWN] = N_ ("the holder's authority was withdrawn"),
    [DDC_REASON_AA_COMPROMISE] = N_ ("the attribute authority's key was compromised"),
  };
  gboolean known = reason >= 0 && (gsize)reason < G_N_ELEMENTS (words) && words[reason] != NULL;
  return known ? _ (words[reason]) : _ ("no reason given");
}

/* By bytes, because this runs for every entry of a list. */
static EntryExtension
entry_extension (const DdcExtension *extension)
{
  const DdcDer *oid = &extension->oid;
  if (oid->body_size != 3 || oid->body[0] != 0x55 || oid->body[1] != 0x1d)
    return ENTRY_OTHER;
  return (EntryExtension)oid->body[2];
}

static gboolean
take_time (DdcDerIter *iter, DdcDer *time)
{
  return ddc_der_take (iter, DDC_TAG_UTC_TIME, time)
         || ddc_der_take (iter, DDC_TAG_GENERALIZED_TIME, time);
}

static gboolean
read_entry (const DdcDer *whole, Entry *entry)
{
  DdcDerIter iter = ddc_der_children (whole);
  if (whole->tag != DDC_TAG_SEQUENCE || !ddc_der_take (&iter, DDC_TAG_INTEGER, &entry->serial)
      || !take_time (&iter, &entry->date))
    return FALSE;
  ddc_der_take (&iter, DDC_TAG_SEQUENCE, &entry->extensions);
  return ddc_der_at_end (&iter);
}

static gboolean
can_honour (const DdcCrl *crl, const DdcExtension *extension)
{
  EntryExtension kind = entry_extension (extension);
  if (kind == ENTRY_CERTIFICATE_ISSUER)
    return crl->is_indirect;
  return !extension->critical || kind == ENTRY_REASON || kind == ENTRY_HOLD_INSTRUCTION
         || kind == ENTRY_INVALIDITY_DATE;
}

/* One pass, after which a search cannot stop early at a malformed entry. */
static gboolean
survey_entries (DdcCrl *crl)
{
  DdcDer whole;
  for (DdcDerIter outer = ddc_der_children (&crl->entries); ddc_der_next (&outer, &whole);)
    {
      Entry entry;
      if (!read_entry (&whole, &entry))
        return FALSE;
      DdcDerIter inner = ddc_der_children (&entry.extensions);
      DdcExtension extension;
      while (ddc_extension_next (&inner, &extension))
        if (crl->unknown_critical == NULL && !can_honour (crl, &extension))
          {
            crl->unknown_critical = ddc_der_oid (&extension.oid);
            if (crl->unknown_critical == NULL)
              return FALSE;
          }
      if (!ddc_der_at_end (&inner))
        return FALSE;
    }
  return TRUE;
}

static void
read_extensions (DdcCrl *crl)
{
  static const char *const known[] = {
    DDC_OID_AUTHORITY_KEY_ID,    DDC_OID_ISSUER_ALT_NAME,      DDC_OID_CRL_NUMBER,
    DDC_OID_DELTA_CRL_INDICATOR, DDC_OID_ISSUING_POINT,        DDC_OID_FRESHEST_CRL,
    DDC_OID_AUTHORITY_INFO,      DDC_OID_EXPIRED_CERTS_ON_CRL, NULL,
  };
  DdcDer point;
  ddc_crl_extension (crl, DDC_OID_ISSUING_POINT, &point, NULL);
  DdcDer indirect = ddc_field_tagged (&point, DDC_TAG_CONTEXT_PRIMITIVE (4));
  crl->is_indirect = ddc_field_is_true (&indirect);
  crl->is_delta = ddc_crl_extension (crl, DDC_OID_DELTA_CRL_INDICATOR, NULL, NULL);
  ddc_crl_extension (crl, DDC_OID_CRL_NUMBER, &crl->number, NULL);
  crl->unknown_critical = ddc_extensions_unknown_critical (&crl->extensions, known);
}

static gboolean
read_content (DdcCrl *crl)
{
  DdcDerIter iter = ddc_der_children (&crl->envelope.content);
  DdcDer field;
  ddc_der_take (&iter, DDC_TAG_INTEGER, &field);
  if (!ddc_der_take (&iter, DDC_TAG_SEQUENCE, &crl->inner_algorithm)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &crl->issuer) || !take_time (&iter, &field))
    return FALSE;
  crl->this_update = ddc_der_time (&field);
  gboolean has_next = take_time (&iter, &field);
  crl->next_update = ddc_der_time (&field);
  ddc_der_take (&iter, DDC_TAG_SEQUENCE, &crl->entries);
  crl->extensions = ddc_field_explicit (&iter, 0);
  if (!ddc_der_at_end (&iter) || crl->this_update == DDC_TIME_NONE
      || (has_next && crl->next_update == DDC_TIME_NONE)
      || !ddc_extensions_are_sound (&crl->extensions))
    return FALSE;

  crl->issuer_key = ddc_name_key (&crl->issuer);
  read_extensions (crl);
  return survey_entries (crl);
}

DdcCrl *
ddc_crl_new (GBytes *der, GError **error)
{
  g_autoptr (DdcCrl) crl = g_atomic_rc_box_new0 (DdcCrl);
  crl->der = g_bytes_ref (der);
  DdcDerIter rest;
  if (ddc_signed_read (&crl->envelope, der, &rest) && ddc_der_at_end (&rest) && read_content (crl))
    return g_steal_pointer (&crl);
  ddc_fail (error, DDC_ERROR_INPUT, _ ("This is not a revocation list, or it is damaged."));
  return NULL;
}

DdcCrl *
ddc_crl_ref (DdcCrl *crl)
{
  return g_atomic_rc_box_acquire (crl);
}

static void
clear_crl (gpointer data)
{
  DdcCrl *crl = data;
  ddc_signed_clear (&crl->envelope);
  g_bytes_unref (crl->der);
  g_bytes_unref (crl->issuer_key);
  g_free (crl->unknown_critical);
}

void
ddc_crl_unref (DdcCrl *crl)
{
  if (crl != NULL)
    g_atomic_rc_box_release_full (crl, clear_crl);
}

GBytes *
ddc_crl_der (const DdcCrl *crl)
{
  return crl->der;
}

const DdcDer *
ddc_crl_issuer (const DdcCrl *crl)
{
  return &crl->issuer;
}

GBytes *
ddc_crl_issuer_key (const DdcCrl *crl)
{
  return crl->issuer_key;
}

const DdcDer *
ddc_crl_signature_algorithm (const DdcCrl *crl)
{
  return &crl->envelope.algorithm;
}

const DdcDer *
ddc_crl_number (const DdcCrl *crl)
{
  return &crl->number;
}

DdcTime
ddc_crl_this_update (const DdcCrl *crl)
{
  return crl->this_update;
}

DdcTime
ddc_crl_next_update (const DdcCrl *crl)
{
  return crl->next_update;
}

gboolean
ddc_crl_is_delta (const DdcCrl *crl)
{
  return crl->is_delta;
}

gboolean
ddc_crl_extension (const DdcCrl *crl, const char *oid, DdcDer *value, gboolean *critical)
{
  return ddc_extensions_find (&crl->extensions, oid, value, critical);
}

GStrv
ddc_crl_delta_addresses (const DdcCrl *crl)
{
  g_autoptr (GPtrArray) addresses = ddc_addresses_new ();
  DdcDer points;
  ddc_crl_extension (crl, DDC_OID_FRESHEST_CRL, &points, NULL);
  ddc_addresses_add_points (addresses, &points);
  return ddc_addresses_to_strv (addresses);
}

const char *
ddc_crl_unknown_critical (const DdcCrl *crl)
{
  return crl->unknown_critical;
}

/* RFC 5280 wants the two identifiers equal. The NCA omits the parameters inside the signed part
 * and writes NULL outside it; nothing else may differ. */
static gboolean
algorithms_agree (const DdcDer *inner, const DdcDer *outer)
{
  DdcDer inner_oid = ddc_der_child (inner, 0);
  DdcDer outer_oid = ddc_der_child (outer, 0);
  DdcDer parameters = ddc_der_child (outer, 1);
  return ddc_der_equal (inner, outer)
         || (ddc_der_equal (&inner_oid, &outer_oid) && inner->body_size == inner_oid.size
             && parameters.tag == DDC_TAG_NULL && outer->body_size == outer_oid.size + 2);
}

gboolean
ddc_crl_check_signer (DdcCrl *crl, DdcCertificate *signer, GError **error)
{
  if (!g_bytes_equal (crl->issuer_key, ddc_certificate_subject_key (signer)))
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("It names another issuer."));
  if (!algorithms_agree (&crl->inner_algorithm, &crl->envelope.algorithm))
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("It names two different signature algorithms."));
  return ddc_signed_check (&crl->envelope, signer, error);
}

static gboolean
find_entry_extension (const Entry *entry, EntryExtension kind, DdcDer *value)
{
  DdcDerIter iter = ddc_der_children (&entry->extensions);
  DdcExtension extension;
  while (ddc_extension_next (&iter, &extension))
    if (entry_extension (&extension) == kind)
      {
        *value = ddc_extension_value (&extension);
        return TRUE;
      }
  return FALSE;
}

static gboolean
names_include (const DdcDer *general_names, const DdcDer *name)
{
  DdcDer item;
  for (DdcDerIter iter = ddc_der_children (general_names); ddc_der_next (&iter, &item);)
    {
      DdcDer inner = ddc_der_child (&item, 0);
      if (item.tag == DDC_TAG_CONTEXT (4) && ddc_name_equal (&inner, name))
        return TRUE;
    }
  return FALSE;
}

static DdcCrlEntry
describe_entry (const Entry *entry)
{
  /* An unreadable date must not make a revocation look recent. */
  DdcTime date = ddc_der_time (&entry->date);
  DdcCrlEntry result = { date != DDC_TIME_NONE ? date : 0, DDC_REASON_NONE };
  DdcDer value;
  guint64 code;
  if (find_entry_extension (entry, ENTRY_REASON, &value) && ddc_der_number (&value, &code)
      && code <= DDC_REASON_AA_COMPROMISE)
    result.reason = (DdcReason)code;
  return result;
}

static gboolean
is_provisional (DdcReason reason)
{
  return reason == DDC_REASON_REMOVE_FROM_CRL || reason == DDC_REASON_CERTIFICATE_HOLD;
}

gboolean
ddc_crl_find (const DdcCrl *crl, const DdcCertificate *certificate, DdcCrlEntry *entry)
{
  /* Most certificates are not listed, and a byte search shows that far sooner than a walk. */
  DdcDer serial = ddc_integer_trimmed (ddc_certificate_serial (certificate));
  if (crl->entries.size == 0
      || memmem (crl->entries.body, crl->entries.body_size, serial.body, serial.body_size) == NULL)
    return FALSE;

  /* RFC 5280, 5.3.3: an entry belongs to the issuer last named, at first that of the list. */
  gboolean of_issuer = g_bytes_equal (crl->issuer_key, ddc_certificate_issuer_key (certificate));
  gboolean found = FALSE;
  DdcDer whole;
  Entry next;
  DdcDerIter iter = ddc_der_children (&crl->entries);
  while (ddc_der_next (&iter, &whole) && read_entry (&whole, &next))
    {
      DdcDer names;
      if (crl->is_indirect && find_entry_extension (&next, ENTRY_CERTIFICATE_ISSUER, &names))
        of_issuer = names_include (&names, ddc_certificate_issuer (certificate));
      if (!of_issuer || !ddc_integer_equal (&next.serial, &serial))
        continue;

      /* Of several entries for one serial number, a final revocation counts. */
      DdcCrlEntry described = describe_entry (&next);
      if (!found || described.reason != DDC_REASON_REMOVE_FROM_CRL)
        *entry = described;
      found = TRUE;
      if (!is_provisional (described.reason))
        break;
    }
  return found;
}
